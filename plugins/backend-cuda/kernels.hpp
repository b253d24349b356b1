// The kernels of a stage. Each is a plain struct, which launch() copies to the device and calls
// once for each index. Every pointer in one is to device memory.
#pragma once

#include <cmath>
#include <cstdint>

#include "backend-cuda/device.hpp"
#include "common/contract.hpp"

namespace triwave::cuda {

using Index = std::uint64_t;
using pointwise::Cubic;
using pointwise::Phasor;
using pointwise::Shape;

/// Queues kernel(0) to kernel(count - 1), in any order. launch.cu lists the kernels.
template <class Kernel>
void launch(const Stream& stream, Index count, const Kernel& kernel);

/// cuFFT's complex number. Its alignment lets a thread load it at once.
template <class Real>
struct alignas(2 * sizeof(Real)) Sample {
    Real re;
    Real im;
};

template <class Real>
TRIWAVE_POINTWISE Phasor<Real> load(const Sample<Real>* from) {
    const Sample<Real> sample = *from;
    return {sample.re, sample.im};
}

template <class Real>
TRIWAVE_POINTWISE void store(Sample<Real>* to, Phasor<Real> value) {
    *to = Sample<Real>{value.re, value.im};
}

constexpr Index divide_up(Index count, Index size) { return (count + size - 1) / size; }

/// A lane is the samples lane, lane + lanes, ... of a field: up to `lane_length` times at one
/// (x, y). So neighbouring threads touch neighbouring samples, and work that depends only on
/// (x, y) is done once a lane.
struct Layout {
    static constexpr Index lane_length = 8;

    explicit Layout(const plugin::Grid& grid)
        : nx(grid.x.points),
          ny(grid.y.points),
          nt(grid.t.points),
          slice(nx * ny),
          points(slice * nt),
          layers(divide_up(nt, lane_length)),
          lanes(slice * layers) {}

    Index nx, ny, nt, slice, points, layers, lanes;
};

/// Notes the first stage whose fields are not finite.
struct Alarm {
    Index* raised_by;  ///< That stage plus one, or zero.
    Index stage;

    /// Threads that race here all write the same value.
    template <class Real>
    TRIWAVE_POINTWISE void require_finite(Real value) const {
        if (!std::isfinite(value) && *raised_by == 0) {
            *raised_by = stage + 1;
        }
    }
};

/// One DFT bin of one axis is multiplied by  gain exp((i phase - decay) length).
struct Rate {
    double phase_per_m;
    double decay_per_m;
    double gain;
};

/// Makes the factors of a linear part, for each entry of the per-axis tables.
template <class Real>
struct Tabulate {
    const Rate* rates;
    double length_m;
    double* excess;  ///< See pointwise::rounded().
    Sample<Real>* factors;

    TRIWAVE_POINTWISE void operator()(Index entry) const {
        const Rate rate = rates[entry];
        const double size = rate.gain * std::exp(-rate.decay_per_m * length_m);
        const double phase = rate.phase_per_m * length_m;
        store(factors + entry,
              pointwise::rounded<Real>({size * std::cos(phase), size * std::sin(phase)},
                                       size > 1e-20 ? 1 / (size * size) : 0, excess[entry]));
    }
};

/// The linear part, on a lane of one field's spectrum.
template <class Real>
struct Propagate {
    Layout layout;
    Sample<Real>* spectrum;
    const Sample<Real>* factors;  ///< Along x, then y, then t.
    double lost_share;            ///< What is absorbed, for each unit of |spectrum|^2.
    double* absorbed;             ///< By lane.
    Alarm alarm;

    TRIWAVE_POINTWISE void operator()(Index lane) const {
        const Index row = lane / layout.nx;
        const Index layer = row / layout.ny;
        const Phasor<Real> along_x = load(factors + (lane - row * layout.nx));
        const Phasor<Real> along_y = load(factors + layout.nx + (row - layer * layout.ny));
        const Sample<Real>* along_t = factors + layout.nx + layout.ny;
        double entering = 0;
        Real leaving = 0;
        for (Index p = lane, m = layer; m < layout.nt; p += layout.lanes, m += layout.layers) {
            const Phasor<Real> before = load(spectrum + p);
            // One factor at a time: their product would be rounded alike at every step.
            const Phasor<Real> after = before * along_x * along_y * load(along_t + m);
            store(spectrum + p, after);
            if (lost_share != 0) {
                entering += norm(before);
            }
            leaving += norm(after);
        }
        if (lost_share != 0) {
            absorbed[lane] += lost_share * entering;
        }
        alarm.require_finite(leaving);
    }
};

/// Half of a stage's thermal phase is (first + second T) T, by slot.
struct Heat {
    pointwise::Rise rise;
    double first_per_K[pointwise::most_fields];
    double second_per_K2[pointwise::most_fields];
};

/// exp(i phase) - 1. The phase is brought within one turn while it is still a double.
template <class Real>
TRIWAVE_POINTWISE Phasor<Real> turn_of(double phase) {
    constexpr double two_pi = 2 * std::numbers::pi;
    const auto half = static_cast<Real>((phase - two_pi * std::rint(phase * (1 / two_pi))) / 2);
    const Real sine = std::sin(half);
    return {-2 * sine * sine, 2 * sine * std::cos(half)};
}

/// What wide-angle diffraction adds to Propagate: see Equations::wide_angle().
template <class Real>
struct Widen {
    Layout layout;
    Sample<Real>* spectrum;
    const double* squares;      ///< kx^2 for each bin, then ky^2.
    const double* wavenumbers;  ///< For each bin along t: k, and 1 / k.
    double paraxial;            ///< 1 / (2 wavenumber)
    double length_m;

    TRIWAVE_POINTWISE void operator()(Index lane) const {
        const Index row = lane / layout.nx;
        const Index layer = row / layout.ny;
        const double across =
            squares[lane - row * layout.nx] + squares[layout.nx + (row - layer * layout.ny)];
        for (Index p = lane, m = layer; m < layout.nt; p += layout.lanes, m += layout.layers) {
            const double k = wavenumbers[2 * m];
            const double inverse = wavenumbers[2 * m + 1];
            const double kz_squared = k * k - across;
            // Doubles are slow on most cards, and their roots and quotients slowest. So the lag
            // behind the axial wave, k - kz, is q^2 / 2k in double, plus a small rest for which
            // Real is enough.
            const Real root = std::sqrt(static_cast<Real>(std::abs(kz_squared)));
            const Real one_plus_cosine = 1 + root * static_cast<Real>(inverse);
            const Real rest =
                static_cast<Real>(across * inverse * inverse) / (one_plus_cosine * one_plus_cosine);
            const double lag = kz_squared > 0 ? across * inverse / 2 * (1.0 + rest) : k;
            const Phasor<Real> after =
                turned(load(spectrum + p), turn_of<Real>((across * paraxial - lag) * length_m));
            store(spectrum + p,
                  kz_squared > 0 ? after
                                 : std::exp(-root * static_cast<Real>(std::abs(length_m))) * after);
        }
    }
};

/// Puts a stage's coefficients into device memory.
template <class Real>
struct Hold {
    pointwise::Mixing<Real> mixing;
    pointwise::Mixing<Real>* place;

    TRIWAVE_POINTWISE void operator()(Index /*only*/) const { *place = mixing; }
};

/// A fixed shape has its coefficients among the kernel's parameters. The general one loops over
/// couplings, for which each thread would copy the parameters to its stack; it reads them from
/// `place`.
template <class Real, Shape shape>
struct Coefficients {
    Coefficients(const Stream& /*stream*/, const pointwise::Mixing<Real>& mixing,
                 pointwise::Mixing<Real>* /*place*/)
        : own(mixing) {}
    [[nodiscard]] TRIWAVE_POINTWISE const pointwise::Mixing<Real>& get() const { return own; }

    pointwise::Mixing<Real> own;
};

template <class Real>
struct Coefficients<Real, Shape::general> {
    Coefficients(const Stream& stream, const pointwise::Mixing<Real>& mixing,
                 pointwise::Mixing<Real>* place)
        : held(place) {
        launch(stream, 1, Hold<Real>{mixing, place});
    }
    [[nodiscard]] TRIWAVE_POINTWISE const pointwise::Mixing<Real>& get() const { return *held; }

    const pointwise::Mixing<Real>* held;
};

/// The whole mixing part, on a lane of every field.
template <class Real, Shape shape, Cubic cubic>
struct Mix {
    Layout layout;
    Sample<Real>* fields;  ///< [field][t][y][x]
    Coefficients<Real, shape> coefficients;
    Heat heat;
    double* absorbed;  ///< [field][lane]
    Alarm alarm;

    TRIWAVE_POINTWISE void operator()(Index lane) const {
        const pointwise::Mixing<Real>& mixing = coefficients.get();
        constexpr int slots = pointwise::slots<shape>;
        const auto each = [&](auto body) { pointwise::each_slot<shape>(mixing.fields, body); };
        const bool heated = heat.rise.before != nullptr;
        double rise = 0;
        if (heated) {
            const Index xy = lane % layout.slice;
            rise = heat.rise.before[xy] +
                   heat.rise.share * (heat.rise.after[xy] - heat.rise.before[xy]);
        }
        const auto thermal_turn = [&](int s) {
            return turn_of<Real>((heat.first_per_K[s] + heat.second_per_K2[s] * rise) * rise);
        };
        // Eight fields in double precision leave no registers to keep their turns in.
        constexpr bool keeps_turns = shape != Shape::general || sizeof(Real) == sizeof(float);
        Phasor<Real> kept[slots] = {};
        if (keeps_turns && heated) {
            each([&](int s) { kept[s] = thermal_turn(s); });
        }
        const auto warmed = [&](Phasor<Real> a, int s) {
            return heated ? turned(a, keeps_turns ? kept[s] : thermal_turn(s)) : a;
        };
        Real lost[slots] = {};
        Real leaving = 0;
        for (Index p = lane; p < layout.points; p += layout.lanes) {
            Phasor<Real> a[slots] = {};
            each([&](int s) {
                a[s] = load(fields + mixing.field_of[s] * layout.points + p);
                a[s] = warmed(a[s], s);
            });
            pointwise::mix<shape, cubic>(mixing, a, lost);
            each([&](int s) {
                a[s] = warmed(a[s], s);
                store(fields + mixing.field_of[s] * layout.points + p, a[s]);
                leaving += norm(a[s]);
            });
        }
        if (cubic != Cubic::none && mixing.two_photon) {
            each([&](int s) { absorbed[mixing.field_of[s] * layout.lanes + lane] += lost[s]; });
        }
        alarm.require_finite(leaving);
    }
};

}  // namespace triwave::cuda
