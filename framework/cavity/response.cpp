#include "cavity/response.hpp"

#include <cmath>

#include "light/shapes.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

}  // namespace

Response::Response(const RoundTrip& trip, std::size_t field)
    : spectrum_(trip.cold_spectrum(field)), threads_(trip.engine().backend().threads()) {
    const CavityField& route = trip.cavity().fields[field];
    stable_ = route.mode && !trip.cavity().plane_waves;
    for (const std::size_t axis : {0, 1}) {
        const Axis& along = axis_of(trip.engine().grid(), axis);
        AxisMap& modes = from_modes_[axis] = {0, along.points};
        const bool flat = trip.endless(field, axis) || !route.trip[axis].has_lens();
        if (route.mode && stable_) {
            modes = modes_on_grid(route, axis, along);
            for (std::size_t order = 0; order < modes.from_points; ++order) {
                turns_[axis].push_back(
                    std::polar(1.0, -static_cast<double>(order) * (*route.mode)[axis].gouy_rad));
            }
        }
        for (std::uint64_t order = 0; !stable_ && order < along.points; ++order) {
            // Between flat mirrors the modes are plane waves. An unstable cavity builds up little.
            const double k = order > 0 ? along.frequency(order) : 0;
            for (std::uint64_t i = 0; i < along.points; ++i) {
                modes.entries.push_back(std::polar(1 / std::sqrt(static_cast<double>(along.points)),
                                                   k * along.position(i)));
            }
            ++modes.from_points;
            double gap = 0;
            for (const Passage::Step& step : route.trip[axis].steps) {
                gap += step.gap;
            }
            turns_[axis].push_back(
                std::polar(flat ? 1.0 : 0.0, -k * (gap * k / 2 + trip.shift_m(field, axis))));
        }
        to_modes_[axis] = modes.adjoint();
        if (trip.in_modes(field)) {
            to_modes_[axis] = from_modes_[axis] = {};
        }
    }
}

Samples Response::measure(RoundTrip& trip, std::size_t field, const Samples& light, bool locked) {
    measured_trip_ = trip.among_modes(field);
    measured_response_ = {};
    if (locked) {
        Eigenpair mode = nearest_eigenpair(measured_trip_, light);
        scale(measured_trip_, std::polar(1.0, -std::arg(mode.value)));
        measured_mode_ = std::move(mode.vector);
        scale(measured_mode_, std::polar(1.0, std::arg(overlap_of(measured_mode_, light))));
    }
    return measured_mode_;
}

void Response::apply(Samples& source, double weakening, bool spare_lowest) const {
    if (!measured_trip_.empty()) {
        // It is made anew only if the loss has changed by half.
        if (!measured_response_ || std::abs(weakening - measured_weakening_) >
                                       (1 - weakening * std::abs(spectrum_[0])) / 2) {
            measured_response_ = resolvent(measured_trip_, measured_weakening_ = weakening);
        }
        const Complex spared = spare_lowest ? overlap_of(measured_mode_, source) : 0;
        add_to(source, -spared, measured_mode_);
        source = measured_response_(std::move(source));
        add_to(source, spared, measured_mode_);
        return;
    }
    Samples modes = mapped(to_modes_, source, threads_);
    const std::size_t across = turns_[0].size();
    change_spectra(
        modes, across * turns_[1].size(), threads_, [&](std::span<Complex> bins, std::size_t mode) {
            const Complex turn =
                mode == 0 && spare_lowest && stable_
                    ? 0
                    : weakening * product(turns_[0][mode % across], turns_[1][mode / across]);
            for (std::size_t bin = 0; bin < bins.size(); ++bin) {
                const Complex again = product(turn, spectrum_[bin]);
                bins[bin] = product(bins[bin], product(again, std::conj(1.0 - again))) /
                            std::norm(1.0 - again);
            }
        });
    add_to(source, 1, mapped(from_modes_, std::move(modes), threads_));
}

}  // namespace triwave
