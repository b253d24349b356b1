#include "accuracy/model_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "accuracy/slicing.hpp"
#include "engine/inputs.hpp"

namespace triwave {
namespace {

// The forms are derived: an error that is even about the carrier acts in the first order, and one
// that is odd in the second. Gain magnifies both. The factors are fitted on the first 240 set-ups
// of tests/physics/laboratory.cpp, and the test runs on later ones.
constexpr double per_frequency_shift = 2;
constexpr double per_bandwidth_squared = 0.7;
constexpr double per_even_phase = 0.5;
constexpr double per_odd_phase_squared = 0.5;

/// Each of the coupling and the diffraction may leave out this share of the error that is allowed.
/// With noise they may take it all, since shots differ by more.
constexpr double model_share = 0.25;
/// A model that the user chose is warned of above this error.
constexpr double fixed_model_limit = 0.01;

/// Of kx, ky and W.
using Spectrum = std::array<Moments, 3>;

/// A phase, at a spectrum's mean and one rms width to either side along two axes.
struct PhaseSpread {
    double even = 0;
    double odd = 0;

    template <class Phase>
    PhaseSpread(const Moments& one, const Moments& two, const Phase& phase) {
        double squares = 0;
        for (const double first : {-1, 1}) {
            for (const double second : {-1, 1}) {
                const double value = phase(one.mean + first * std::sqrt(one.variance),
                                           two.mean + second * std::sqrt(two.variance));
                even += value / 4;
                squares += value * value / 4;
            }
        }
        odd = std::sqrt(std::max(0.0, squares - even * even));
    }
};

class ErrorSum {
public:
    ErrorSum(const Experiment& experiment, const Grid& grid, double exponent)
        : experiment_(experiment), grid_(grid), gain_(1 + exponent) {
        error.overlap = experiment.band_overlap;
        add_pulse_fronts();
    }

    void add(const Field& field, const Spectrum& spectrum) {
        const Model& model = experiment_.model;
        const Moments& band = spectrum[time_axis];
        const double carrier = angular_frequency(field.optics.wavelength_m);
        if (!model.exact_coupling) {
            raise(error.coupling,
                  per_frequency_shift * gain_ * std::abs(band.mean) / carrier +
                      per_bandwidth_squared * gain_ * gain_ * band.variance / (carrier * carrier));
        }
        const double width = std::sqrt(band.variance);
        const std::vector<double> offsets = {0, band.mean - width, band.mean + width};
        const std::vector<WaveSurface> exact = experiment_.surfaces(field, offsets, false);
        const auto lag = [&](const WaveSurface& surface, double offset, double kx, double ky) {
            const Transverse centre = field.course.across_at(offset);
            return surface.lag_per_m({centre[0] + kx, centre[1] + ky});
        };
        const auto own = [&](double kx, double ky) { return lag(exact[0], 0, kx, ky); };
        const WaveSurface sphere(field.wavenumber_per_m(), {}, false);
        const auto joint = [](const auto& phase, double kx, double ky) {
            return phase(kx, ky) - phase(kx, 0) - phase(0, ky) + phase(0, 0);
        };
        const auto round = [&](double kx, double ky) { return sphere.lag_per_m({kx, ky}); };
        if (experiment_.paraxial()) {
            const WaveSurface plain = experiment_.surfaces(field, {0}, true)[0];
            const bool wide = model.diffraction == Diffraction::wide_angle;
            raise(error.anisotropy,
                  cost({spectrum[0], spectrum[1], [&](double kx, double ky) {
                            return own(kx, ky) - lag(plain, 0, kx, ky) -
                                   (wide ? round(kx, ky) +
                                               (kx * kx + ky * ky) / (2 * field.wavenumber_per_m())
                                         : 0);
                        }}));
        } else {
            raise(error.skew, cost({spectrum[0], spectrum[1], [&](double kx, double ky) {
                                        return joint(own, kx, ky) - joint(round, kx, ky);
                                    }}));
            if (model.diffraction != Diffraction::wide_angle) {
                raise(error.wide_angle, cost({spectrum[0], spectrum[1], [&](double kx, double ky) {
                                                  return joint(round, kx, ky);
                                              }}));
            }
        }
        for (std::size_t axis = 0; axis < 2 && model.diffraction < Diffraction::exact; ++axis) {
            PhaseSpread spread(band, spectrum[axis], [&](double offset, double k) {
                const WaveSurface& surface = exact[offset > band.mean ? 2 : 1];
                const double kx = axis == 0 ? k : 0;
                const double ky = axis == 1 ? k : 0;
                return lag(surface, offset, kx, ky) - lag(surface, offset, 0, 0) - own(kx, ky) +
                       own(0, 0);
            });
            // In a tilted front, kx and W go together, and then the term in their product is even.
            spread.even = std::abs(spread.even) + (fronts_tilted(axis) ? spread.odd : 0);
            raise(error.colour, cost(spread));
        }
    }

    ModelError error;

private:
    static void raise(double& largest, double value) {
        largest = std::max(largest, std::min(value, 1.0));
    }

    [[nodiscard]] double cost(const PhaseSpread& per_m) const {
        const double length_m = experiment_.length_m;
        const double even = std::abs(per_m.even) * length_m;
        // Noise finds its own phase matching, so there no phase acts in the first order.
        return std::sqrt(gain_) *
               (per_even_phase * even * (experiment_.noisy() ? std::min(even, 1.0) : 1) +
                per_odd_phase_squared * std::pow(per_m.odd * length_m, 2));
    }

    [[nodiscard]] bool fronts_tilted(std::size_t axis) const {
        return std::ranges::any_of(experiment_.fields, [axis](const Field& field) {
            return field.input.front_tilt_s_per_m[axis] != 0 ||
                   field.course.across_per_m[axis] != 0;
        });
    }

    /// The overlap of two Gaussian pulses falls with the variance of the delay between them.
    void add_pulse_fronts() {
        for (std::size_t axis = 0; axis < 2 && experiment_.model.textbook && has_time(grid_);
             ++axis) {
            const auto slope = [axis](const Field& field) {
                return field.input.extents[axis].carrier /
                       angular_frequency(field.optics.wavelength_m);
            };
            for (const Field& one : experiment_.fields) {
                for (const Field& two : experiment_.fields) {
                    const double duration_s = std::hypot(one.input.extents[time_axis].spread(),
                                                         two.input.extents[time_axis].spread());
                    if (one.input.extents[time_axis].width > 0 &&
                        two.input.extents[time_axis].width > 0) {
                        const double width_m = std::min(one.input.extents[axis].spread(),
                                                        two.input.extents[axis].spread());
                        raise(error.pulse_front,
                              gain_ *
                                  std::pow((slope(one) - slope(two)) * width_m / duration_s, 2) /
                                  4);
                    }
                }
            }
        }
    }

    const Experiment& experiment_;
    const Grid& grid_;
    double gain_;
};

/// The gain exponent by which an error is still magnified. A seed grows as cosh, and so by about
/// 0.5 less than that exponent. Where noise has drained the pump, the output no longer follows the
/// gain.
double acting_exponent(const Experiment& experiment, const Pass& pass) {
    double growth = 0;
    double left = 1;
    for (std::size_t index = 0; index < experiment.fields.size(); ++index) {
        const double entering = pass.in[index].total;
        if (entering > 0 && experiment.fields[index].has(plugin::role::driving)) {
            left = std::min(left, pass.out[index].total / entering);
        } else if (entering > 0) {
            growth = std::max(growth, std::log(pass.yardstick(index, 1) / entering) / 2);
        }
    }
    const double exponent = gain_exponent(experiment);
    if (!experiment.fields[experiment.interactions[0].fields[2]].has(plugin::role::driving)) {
        return exponent;  // It converts, and does not amplify.
    }
    return std::min(exponent, growth + 0.5) * (experiment.noisy() ? left : 1);
}

}  // namespace

ModelError foreseen_model_error(const Experiment& experiment, const Grid& grid) {
    // Noise grows until it depletes the pump, or else says little of how far.
    ErrorSum sum(experiment, grid, experiment.noisy() ? 0 : gain_exponent(experiment));
    for (const Interaction& interaction : experiment.interactions) {
        // Light that is made is about as wide as the widest that makes it.
        Spectrum widest;
        for (const std::size_t axis : grid_axes) {
            for (const std::size_t field : interaction.fields) {
                const double bandwidth =
                    axis_of(grid, axis).points > 1
                        ? experiment.fields[field].input.extents[axis].bandwidth
                        : 0;
                widest[axis].variance = std::max(widest[axis].variance, bandwidth * bandwidth);
            }
        }
        for (const std::size_t index : interaction.fields) {
            const Field& field = experiment.fields[index];
            Spectrum spectrum = widest;
            for (const std::size_t axis : grid_axes) {
                const Extent& extent = field.input.extents[axis];
                spectrum[axis].mean = extent.carrier;
                // Phase matching trims it, and the run itself will tell if it does not.
                spectrum[axis].variance =
                    field.input.lit()
                        ? std::min(widest[axis].variance, std::pow(extent.bandwidth, 2))
                        : widest[axis].variance / 4;
            }
            sum.add(field, spectrum);
        }
    }
    sum.error.slices = slice_error(experiment, nullptr);
    return sum.error;
}

ModelError model_error(const Experiment& experiment, const Pass& pass) {
    ErrorSum sum(experiment, pass.grid, acting_exponent(experiment, pass));
    for (std::size_t index = 0; index < experiment.fields.size(); ++index) {
        const Field& field = experiment.fields[index];
        for (const Measurement* light : {&pass.in[index], &pass.out[index]}) {
            // Vacuum that is not amplified fills the grid, and does nothing.
            if (light->total > (field.input.noisy() ? 2 * vacuum_intensity(field, pass.grid) *
                                                          static_cast<double>(pass.grid.points())
                                                    : pass.faintest)) {
                sum.add(field, {spectral_moments(*light, pass.grid, 0),
                                spectral_moments(*light, pass.grid, 1),
                                spectral_moments(*light, pass.grid, time_axis)});
            }
        }
    }
    sum.error.slices = slice_error(experiment, &pass);
    return sum.error;
}

Model sufficient_model(const Plan& plan, const ModelError& error) {
    Model model = plan.experiment.model;
    const double allowed = (plan.experiment.noisy() ? 1 : model_share) * plan.spoiling_error();
    model.exact_coupling =
        model.exact_coupling || (model.free_coupling && (error.coupling > allowed || model.slices));
    if (model.free_diffraction) {
        if (error.wide_angle > allowed) {
            model.diffraction = Diffraction::wide_angle;
        } else if (error.colour > allowed ||
                   (model.exact_coupling &&
                    has_time(plan.grid))) {  // Beside that coupling it is free.
            model.diffraction = std::max(model.diffraction, Diffraction::exact);
        }
    }
    return model;
}

double unasked_error(const Model& model, const ModelError& error) {
    const double diffraction =
        error.anisotropy + error.colour + error.wide_angle + error.pulse_front;
    return error.slices + (model.free_coupling || model.forced ? error.coupling : 0) +
           (model.free_diffraction || model.forced ? diffraction : 0) +
           (model.textbook && !model.forced ? 0 : error.overlap + error.skew);
}

Remarks model_warnings(const Plan& plan, const ModelError& error) {
    const Model& model = plan.experiment.model;
    Remarks warnings;
    const auto warn = [&](const char* key, double size, const char* what, const std::string& advice,
                          bool asked_for) {
        if (size > (asked_for && !model.forced ? fixed_model_limit : plan.spoiling_error())) {
            warnings.push_back(
                {model.forced ? "solver.backend" : key,
                 fmt::format("{} left out, which may move the energies by {}. {}", what,
                             size < 1 ? fmt::format("{:.2g} %", 100 * size) : "their own size",
                             model.forced
                                 ? "Choose a backend that has that term, such as \"openmp\""
                                 : advice),
                 what});
        }
    };
    const std::string exact = "Set it to \"exact\"";
    warn("solver.coupling", error.coupling, "the coupling's change across these wide bands is",
         exact, true);
    warn("solver.diffraction", error.anisotropy + error.colour,
         "the true wave vectors at these angles are", exact + " or \"wide-angle\"", true);
    warn("solver.diffraction", error.wide_angle, "the terms that join x and y at these angles are",
         "Set it to \"wide-angle\"", true);
    warn("solver.diffraction", error.pulse_front, "the tilt of the pulse fronts is", exact, true);
    warn("solver.diffraction", error.skew, "the crystal's term that joins x and y is",
         "No model has it: keep the beams in one principal plane, or focus less", false);
    warn("solver.coupling", error.overlap, "signal and idler overlap, and their interference is",
         model.textbook
             ? exact
             : "Give only one of them an input and optics, so that they can be one field",
         model.textbook);
    if (error.slices > plan.spoiling_error()) {
        warnings.push_back(
            {"solver.time",
             fmt::format("slices leave out the slip between the waves, and the far wings of a "
                         "pulse with much tod. That may move the energies "
                         "by {:.2g} %. Set it to \"full\", which takes far longer",
                         100 * error.slices)});
    }
    return warnings;
}

}  // namespace triwave
