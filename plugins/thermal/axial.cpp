#include "thermal/axial.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace triwave::thermal {

Axial::Axial(std::vector<double> z_m, double conductivity, Matrix loss, End entrance, End exit)
    : z_m_(std::move(z_m)),
      conductivity_(conductivity),
      loss_(std::move(loss)),
      entrance_(std::move(entrance)),
      exit_(std::move(exit)) {
    // Any loss keeps the padding, which has no source, from dividing zero by zero.
    for (std::size_t i = 0; i < loss_.size(); ++i) {
        if (i / loss_.stride() >= loss_.rows() || i % loss_.stride() >= loss_.columns()) {
            loss_.data()[i] = 1;
        }
    }
    for (std::size_t plane = 0; plane + 1 < z_m_.size(); ++plane) {
        const double thickness_m = z_m_[plane + 1] - z_m_[plane];
        const auto alike = std::find_if(layers_.begin(), layers_.end(), [&](const Layer& known) {
            return std::abs(known.thickness_m - thickness_m) < 1e-10 * thickness_m;
        });
        layer_after_.push_back(alike - layers_.begin());
        if (alike == layers_.end()) {
            layers_.push_back(layer(thickness_m));
        }
    }
    rise_integral = Matrix(loss_.rows(), loss_.columns());
    source.assign(z_m_.size(), rise_integral);
    rise = source;
    share_of_next_ = source;
}

Axial::Layer Axial::layer(double thickness_m) const {
    const std::vector<double> zeros(loss_.size());
    Layer result{thickness_m, zeros, zeros, zeros};
    const double resistance = thickness_m * thickness_m / conductivity_;
    for (std::size_t i = 0; i < loss_.size(); ++i) {
        const double t2 = loss_.data()[i] * resistance;  // t is the thickness in decay lengths.
        double own = 0;                                  // (t coth t - 1) / t^2
        double other = 0;                                // (1 - t / sinh t) / t^2
        double bulge = 0;
        if (t2 < 0.01) {
            own = 1.0 / 3 - t2 * (1.0 / 45 - t2 * (2.0 / 945 - t2 / 4725));
            other = 1.0 / 6 - t2 * (7.0 / 360 - t2 * (31.0 / 15120 - t2 * 127 / 604800));
            bulge = 1.0 / 12 - t2 * (1.0 / 120 - t2 * 17 / 20160);
        } else {
            const double t = std::sqrt(t2);
            const double decay = t < 40 ? std::exp(-t) : 0;
            const double scaled = t / (1 - decay * decay);
            const double inverse = 1 / t2;
            own = (scaled * (1 + decay * decay) - 1) * inverse;
            other = (1 - 2 * scaled * decay) * inverse;
            bulge = (1 - 2 * (own + other)) * inverse;
        }
        result.own_m[i] = own * thickness_m;
        result.other_m[i] = other * thickness_m;
        result.bulge[i] = bulge * thickness_m * resistance;
    }
    return result;
}

/// A layer acts as a conductance between its planes and one from each plane to zero. `admittance`
/// and rise[plane] are the conductance and the inflow of all that comes before the plane.
void Axial::eliminate(std::size_t plane, Matrix& admittance) {
    const Layer& next = layers_[layer_after_[plane]];
    const double conductance = conductivity_ / next.thickness_m;
    const double* loss = loss_.data();
    const double* own = next.own_m.data();
    const double* other = next.other_m.data();
    const double* bulge = next.bulge.data();
    const double* source_here = source[plane].data();
    const double* source_next = source[plane + 1].data();
    double* behind = admittance.data();
    double* here = rise[plane].data();
    double* ahead = rise[plane + 1].data();
    double* share = share_of_next_[plane].data();
    double* integral = rise_integral.data();
    const std::size_t count = loss_.size();
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
        const double link = conductance - loss[i] * other[i];
        const double leak = loss[i] * (own[i] + other[i]);
        const double inverse = 1 / (behind[i] + leak + link);
        const double inflow = here[i] + own[i] * source_here[i] + other[i] * source_next[i];
        share[i] = link * inverse;
        here[i] = inflow * inverse;
        ahead[i] = share[i] * inflow + own[i] * source_next[i] + other[i] * source_here[i];
        behind[i] = leak + share[i] * (behind[i] + leak);
        integral[i] += bulge[i] * (source_here[i] + source_next[i]) / 2;
    }
}

void Axial::solve() {
    const std::size_t count = loss_.size();
    const std::size_t last = z_m_.size() - 1;
    Matrix admittance = loss_;
    std::fill_n(admittance.data(), count, entrance_.transfer_W_per_m2_K);
    std::fill_n(rise_integral.data(), count, 0.0);
    rise[0] = entrance_.inflow;
    for (std::size_t plane = 0; plane < last; ++plane) {
        eliminate(plane, admittance);
    }
    for (std::size_t i = 0; i < count; ++i) {
        double& end = rise[last].data()[i];
        end = (end + exit_.inflow.data()[i]) / (admittance.data()[i] + exit_.transfer_W_per_m2_K);
    }
    for (std::size_t plane = last; plane-- > 0;) {
        const Layer& next = layers_[layer_after_[plane]];
        const double* share = share_of_next_[plane].data();
        const double* ahead = rise[plane + 1].data();
        double* here = rise[plane].data();
        double* integral = rise_integral.data();
#pragma omp simd
        for (std::size_t i = 0; i < count; ++i) {
            here[i] += share[i] * ahead[i];
            integral[i] += (next.own_m[i] + next.other_m[i]) * (here[i] + ahead[i]);
        }
    }
}

Matrix Axial::rise_at(double z_m) const {
    const std::size_t plane =
        std::upper_bound(z_m_.begin() + 1, z_m_.end() - 1, z_m) - z_m_.begin() - 1;
    const double fraction = (z_m - z_m_[plane]) / (z_m_[plane + 1] - z_m_[plane]);
    if (fraction <= 0 || fraction >= 1) {
        return rise[fraction <= 0 ? plane : plane + 1];
    }
    const Layer parts[2] = {layer(z_m - z_m_[plane]), layer(z_m_[plane + 1] - z_m)};
    Matrix result(loss_.rows(), loss_.columns());
    for (std::size_t i = 0; i < loss_.size(); ++i) {
        const double between =
            std::lerp(source[plane].data()[i], source[plane + 1].data()[i], fraction);
        double inflow = 0;
        double admittance = 0;
        for (std::size_t side = 0; side < 2; ++side) {
            const Layer& part = parts[side];
            const double conductance = conductivity_ / part.thickness_m;
            const double link = conductance - loss_.data()[i] * part.other_m[i];
            inflow += link * rise[plane + side].data()[i] + part.own_m[i] * between +
                      part.other_m[i] * source[plane + side].data()[i];
            admittance += conductance + loss_.data()[i] * part.own_m[i];
        }
        result.data()[i] = inflow / admittance;
    }
    return result;
}

}  // namespace triwave::thermal
