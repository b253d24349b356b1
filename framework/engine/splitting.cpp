#include "engine/splitting.hpp"

#include <cmath>

namespace triwave {
namespace {

/// A symmetric step N(mixing[0]) L(linear[0]) N(mixing[1]) ... N(mixing[n]), in shares of its
/// length. With the mixing outermost, a plane between two steps costs no more transforms.
struct Scheme {
    std::vector<double> mixing;
    std::vector<double> linear;
};

const Scheme& scheme_of(int order) {
    static const Scheme strang = {{0.5, 0.5}, {1}};
    // The six-stage method of S. Blanes and P. C. Moan, J. Comput. Appl. Math. 142, 313 (2002).
    constexpr double a1 = 0.0792036964311957;
    constexpr double a2 = 0.353172906049774;
    constexpr double a3 = -0.0420650803577195;
    constexpr double b1 = 0.209515106613362;
    constexpr double b2 = -0.143851773179818;
    constexpr double b3 = 0.5 - b1 - b2;
    static const Scheme blanes_moan = {{a1, a2, a3, 1 - 2 * (a1 + a2 + a3), a3, a2, a1},
                                       {b1, b2, b3, b3, b2, b1}};
    return order == 2 ? strang : blanes_moan;
}

}  // namespace

std::uint64_t Stepping::stages() const { return steps * scheme_of(order).linear.size(); }

// A step samples a mode's phase only at its mixing parts. At 2 pi a step, Strang's samples all
// agree. The fourth-order scheme's cancel to 0.04 there, and first add up, to 0.3, at 4 pi.
double Stepping::resonance_rad() const { return order == 2 ? two_pi : 2 * two_pi; }

StageList::StageList(const Experiment& experiment, const Stepping& stepping, bool backward)
    : experiment_(experiment), stepping_(stepping), backward_(backward) {}

void StageList::append(std::uint64_t first, std::uint64_t end, std::uint32_t probe) {
    const Scheme& scheme = scheme_of(stepping_.order);
    const double step_m = experiment_.length_m / static_cast<double>(stepping_.steps);
    add(0, static_cast<double>(first) * step_m, scheme.mixing[0] * step_m);
    for (std::uint64_t step = first; step < end; ++step) {
        double done = scheme.mixing[0];
        for (std::size_t i = 0; i < scheme.linear.size(); ++i) {
            const bool joins_next = i + 1 == scheme.linear.size() && step + 1 < end;
            const double mixing = scheme.mixing[i + 1] + (joins_next ? scheme.mixing[0] : 0);
            add(scheme.linear[i] * step_m, (static_cast<double>(step) + done) * step_m,
                mixing * step_m);
            done += mixing;
        }
    }
    stages_.back().probe = probe;
}

void StageList::add(double linear_m, double from_m, double mixing_m) {
    const double length_m = experiment_.length_m;
    const double start_m = backward_ ? length_m - from_m : from_m;
    const double way_m = backward_ ? -mixing_m : mixing_m;
    stages_.push_back({.linear_m = linear_m, .mixing_m = mixing_m, .z_m = start_m + way_m / 2});
    for (const Interaction& triad : experiment_.interactions) {
        const Poling& poling = experiment_.poling;
        for (std::complex<double> g :
             poling.coupling_over(start_m, way_m, triad.delta_k_per_m, triad.poling_order)) {
            if (backward_) {
                g = std::conj(g) *
                    std::polar(1.0, 2 * (triad.delta_k_per_m * length_m +
                                         poling.phase_at(length_m, triad.poling_order)));
            }
            couplings_.push_back({g.real(), g.imag()});
        }
    }
}

const std::vector<plugin::Stage>& StageList::stages() {
    const std::size_t each = 3 * experiment_.interactions.size();
    for (std::size_t i = 0; i < stages_.size(); ++i) {
        stages_[i].g = {&couplings_[i * each], each};
    }
    return stages_;
}

void StageList::clear() {
    stages_.clear();
    couplings_.clear();
}

}  // namespace triwave
