// A pulse that is stretched so far that it has one frequency at each time.
//
// Its slices are its samples in time without the phase of the stretch, so that a few tens hold it.
// By the method of stationary phase they are also the samples of its spectrum.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "triwave/plugin/grid.hpp"

namespace triwave {

/// The spectral phase  delay W + gdd W^2 / 2 + tod W^3 / 6,  at the offset W from the carrier.
struct Stretch {
    double delay_s = 0;
    double gdd_s2 = 0;  ///< Zero if the light is not held as slices.
    double tod_s3 = 0;

    [[nodiscard]] explicit operator bool() const { return gdd_s2 != 0; }
    [[nodiscard]] double phase_at(double offset) const {
        return offset * (delay_s + offset * (gdd_s2 / 2 + offset * tod_s3 / 6));
    }
    [[nodiscard]] double time_at(double offset) const {
        return delay_s + offset * (gdd_s2 + offset * tod_s3 / 2);
    }
    /// How much later the next frequency comes, in s^2.
    [[nodiscard]] double slope_at(double offset) const { return gdd_s2 + offset * tod_s3; }
    /// Beyond where the tod has undone half of the gdd, it stays level. No light may be there.
    [[nodiscard]] double offset_at(double time_s) const;
    /// That of light at `factor` times each offset.
    [[nodiscard]] Stretch scaled(double factor) const {
        return {delay_s, gdd_s2 / factor, tod_s3 / (factor * factor)};
    }

    bool operator==(const Stretch&) const = default;
};

/// The slices on `to` of a pulse that is given without its stretch on `from`. Both are [t][cell].
std::vector<std::complex<double>> slices_of(std::span<const std::complex<double>> pulse,
                                            const plugin::Axis& from, const Stretch& stretch,
                                            const plugin::Axis& to);

/// The reverse. It chooses the axis, and sets `time` from that of the slices to it.
std::vector<std::complex<double>> unstretched(std::span<const std::complex<double>> slices,
                                              const Stretch& stretch, plugin::Axis& time);

}  // namespace triwave
