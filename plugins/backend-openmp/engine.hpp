// What the propagator asks of an engine, which stores the fields and does the arithmetic.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "common/contract.hpp"
#include "fused/kernels.hpp"

namespace triwave::openmp {

using pointwise::along_t;
using pointwise::along_x;
using pointwise::along_y;
using pointwise::Equations;
using pointwise::most_fields;
using pointwise::Rise;

/// The storage behind one field's plugin::Profile, in V/m. An engine overwrites the parts that a
/// probe asks for, and finds them at their full size.
struct Tally {
    std::vector<double> transverse;
    std::vector<double> temporal;
    std::vector<double> squared;
    std::array<std::vector<double>, 3> spectrum;
    double peak = 0;
    std::array<double, 2> flow{};
};

/// The linear part of a stage.
struct Linear {
    double length_m = 0;       ///< Zero: there is none.
    Tally* spectra = nullptr;  ///< One for each field, if they are wanted.
};

/// Sums of |A / scale|^2 by field.
struct Balance {
    std::array<double, most_fields> energy{};  ///< After the mixing.
    std::array<double, most_fields> lost{};    ///< To two-photon absorption.

    void add(const Balance& other) {
        for (int f = 0; f < most_fields; ++f) {
            energy[f] += other.energy[f];
            lost[f] += other.lost[f];
        }
    }
};

/// The mixing part of a stage, and its probe.
struct Mix {
    plugin::Stage stage{};  ///< Of its probe flags, only intensity and squared count.
    Rise rise{};
    Tally* tallies = nullptr;
    Balance balance{};  ///< The engine's answer.
};

inline constexpr std::uint32_t pointwise_probes = plugin::probe::intensity | plugin::probe::squared;
inline constexpr int most_mixes = 4;

/// One trip through memory: a linear part, then the mixing parts that follow it with no other
/// between them. At most one of those has a probe. An engine may start on `next`, which will be
/// the `linear` of the following pass.
struct Pass {
    Linear linear;
    std::array<Mix, most_mixes> mixes;
    int count = 0;
    Linear next;
};

class Engine {
public:
    virtual ~Engine() = default;

    virtual void clear() = 0;
    virtual void write(std::size_t field, std::size_t slice, const plugin::Complex* values) = 0;
    virtual void read(std::size_t field, std::size_t slice, plugin::Complex* values) = 0;
    /// Comes before the first of a series of passes, which has no linear part.
    virtual void start() = 0;
    virtual void run(Pass& pass) = 0;
    /// Fills the spectra and, if `quality`, the peak and the flows. The fields stay as they are.
    virtual void inspect(bool quality, Tally* tallies) = 0;
};

/// The time that a cost in cycles is taken to mean. It lies between those of an old server and a
/// new desktop.
inline constexpr double cycle_s = 0.4e-9;

/// What an engine would take.
struct Demand {
    double bytes = 0;
    double seconds_per_stage = 0;
};

/// The equations must outlive the engine.
template <class Real>
std::unique_ptr<Engine> make_fftw_engine(const Equations& equations, int threads, Simd simd);
Demand fftw_demand(const plugin::Problem& problem);

/// Joins what each thread found of one field. `unit` turns their sums into those of the tally.
template <class Workers>
void collect_peak_and_flow(const Workers& workers, int field, double unit, Tally& tally) {
    tally.peak = 0;
    tally.flow = {};
    for (const auto& worker : workers) {
        tally.peak = std::max(tally.peak, unit * worker.peak[field]);
        for (std::size_t axis = 0; axis < tally.flow.size(); ++axis) {
            tally.flow[axis] += unit * worker.flow[axis][field];
        }
    }
}

}  // namespace triwave::openmp
