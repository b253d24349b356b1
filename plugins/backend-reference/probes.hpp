// The sums of a Profile, taken one sample at a time.
#pragma once

#include "backend-reference/envelope.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave::reference {

/// Owns the arrays of one Profile.
class Sums {
public:
    explicit Sums(const plugin::Grid& grid) : grid_(grid) {}

    /// From a field in (kx, ky, W). By Parseval's theorem, a sum over the bins of an axis is that
    /// over its samples.
    void take_spectra(Envelope& spectrum) {
        profile.spectrum_x = zeroed(spectrum_x_, grid_.x.points);
        profile.spectrum_y = zeroed(spectrum_y_, grid_.y.points);
        profile.spectrum_t = zeroed(spectrum_t_, grid_.t.points);
        spectrum.for_each([&](Number a, std::size_t i, std::size_t j, std::size_t m) {
            spectrum_x_[i] += std::norm(a);
            spectrum_y_[j] += std::norm(a);
            spectrum_t_[m] += std::norm(a);
        });
    }

    void take_intensity(Envelope& field) {
        profile.transverse = zeroed(transverse_, grid_.slice_points());
        profile.temporal = zeroed(temporal_, grid_.t.points);
        profile.transverse_squared = zeroed(squared_, grid_.slice_points());
        field.for_each([&](Number a, std::size_t i, std::size_t j, std::size_t m) {
            transverse_[j * grid_.x.points + i] += std::norm(a);
            squared_[j * grid_.x.points + i] += std::norm(a) * std::norm(a);
            temporal_[m] += std::norm(a);
            profile.peak = std::max(profile.peak, std::norm(a));
        });
    }

    void take_flows(Envelope& field, Envelope& scratch) {
        profile.flow_x = flow(field, scratch, true);
        profile.flow_y = flow(field, scratch, false);
    }

    plugin::Profile profile;

private:
    static plugin::Span<const double> zeroed(std::vector<double>& sums, std::size_t count) {
        sums.assign(count, 0);
        return sums;
    }

    double flow(Envelope& field, Envelope& slope, bool along_x) const {
        const plugin::Axis& axis = along_x ? grid_.x : grid_.y;
        std::ranges::copy(field.values(), slope.values().begin());
        slope.to_spectrum();
        slope.for_each([&](Number& a, std::size_t i, std::size_t j, std::size_t /*m*/) {
            a *= Number(0, axis.frequency(along_x ? i : j));
        });
        slope.from_spectrum();
        double sum = 0;
        std::size_t point = 0;
        field.for_each([&](Number a, std::size_t i, std::size_t j, std::size_t /*m*/) {
            sum += axis.position(along_x ? i : j) * std::imag(std::conj(a) * slope[point++]);
        });
        return sum / static_cast<double>(grid_.points());
    }

    plugin::Grid grid_;
    std::vector<double> transverse_, temporal_, squared_, spectrum_x_, spectrum_y_, spectrum_t_;
};

}  // namespace triwave::reference
