#include "cavity/round_trip.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "elements/spectral.hpp"
#include "engine/exit_light.hpp"
#include "engine/inputs.hpp"
#include "light/beam.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// Of the strongest input's amplitude: too weak to mix, and far from underflow.
constexpr double probe_amplitude = 1e-6;
/// Enough to follow a thermal lens, for a response that only guides an iteration.
constexpr std::uint64_t rough_steps = 16;

/// On its way back, light retraces its walk-off. So it is the mirror image, in x and in y, of light
/// on its way forward, and the same equations serve it.
template <class Value>
std::vector<Value> inverted(const std::vector<Value>& values, const Grid& grid) {
    const std::uint64_t nx = grid.x.points;
    const std::uint64_t ny = grid.y.points;
    std::vector<Value> image(values.size());
    for (std::size_t row = 0; row < values.size() / nx; ++row) {
        const Value* from = &values[(row - row % ny + (ny / 2 * 2 + ny - row % ny) % ny) * nx];
        for (std::uint64_t x = 0; x < nx; ++x) {
            image[row * nx + x] = from[x == 0 && nx % 2 == 0 ? 0 : nx / 2 * 2 - x];
        }
    }
    return image;
}

/// Where the reference's beam leaves the crystal. Mirrors that focus are aligned to it.
std::array<double, 2> exit_axis_m(const Experiment& experiment) {
    const Transverse& drift = experiment.fields[experiment.cavity.value().reference].course.drift;
    return {experiment.walks_on(0) ? 0 : drift[0] * experiment.length_m,
            experiment.walks_on(1) ? 0 : drift[1] * experiment.length_m};
}

/// A pulse that its detuning takes out of the window is gone. It must not come in on the other
/// side, and meet the pump again.
void fade_at_edges(Samples& samples, const Axis& time) {
    const std::size_t cells = samples.size() / time.points;
    for (std::uint64_t t = 0; t < time.points; ++t) {
        const double inside = (1 - 2 * std::abs(time.position(t)) / time.size) / edge_band;
        for (std::size_t cell = 0; inside < 1 && cell < cells; ++cell) {
            samples[t * cells + cell] *= std::pow(std::sin(pi / 2 * inside), 2);
        }
    }
}

/// How many times more a mode just beyond those that are held would lose, being nearly resonant,
/// than if it were dropped at once.
double resonance_beyond(const CavityField& route, const BeamMap& modes, bool paired) {
    constexpr std::size_t further = 3;
    // It also shifts the phase of the lowest mode, which costs a pair gain. Fitted on random
    // cavities.
    const double per_shift = paired ? 6 : 0;
    double most = 1;
    for (const std::size_t axis : {0, 1}) {
        const std::array<CavityMode, 2>& mode = route.mode.value();
        for (std::size_t beyond = 0; beyond <= further && modes[axis].to_points > 1; ++beyond) {
            for (std::size_t across = 0; across + beyond <= further; ++across) {
                const double phase_rad =
                    static_cast<double>(modes[axis].from_points + beyond) * mode[axis].gouy_rad +
                    static_cast<double>(across) * mode[1 - axis].gouy_rad;
                const double detuned = std::abs(1.0 - std::polar(route.survival, phase_rad));
                most = std::max({most, (1 - route.survival * route.survival) / (detuned * detuned),
                                 per_shift / detuned});
            }
        }
    }
    return most;
}

bool can_mix(const Experiment& experiment, const Fields& fields) {
    const auto lit = [&](std::size_t field) { return fields[field].empty() ? 0 : 1; };
    return experiment.heat || experiment.kerr() ||
           std::ranges::any_of(experiment.fields,
                               [](const Field& field) { return field.tpa_m_per_W() > 0; }) ||
           std::ranges::any_of(experiment.interactions, [&](const Interaction& triad) {
               return lit(triad.fields[0]) + lit(triad.fields[1]) + lit(triad.fields[2]) > 1;
           });
}

}  // namespace

RoundTrip::RoundTrip(Engine& engine)
    : engine_(engine), cavity_(engine.experiment().cavity.value()) {
    const Grid& grid = engine.grid();
    const unsigned threads = engine.backend().threads();
    const std::array<double, 2> axis_m = exit_axis_m(experiment());
    const std::vector<double> carrier_phases = experiment().carrier_phases();
    for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
        const CavityField& route = cavity_.fields[field];
        const std::array flat = {endless(field, 0), endless(field, 1)};
        const double face = std::sqrt(experiment().fields[field].transmission);
        const double reflection = std::sqrt(route.output_reflectivity);
        turns_.push_back(cavity_.linear && reflection > 0
                             ? ArmMap(route.turn, grid, {axis_m, axis_m, flat},
                                      {std::polar(face * reflection * face,
                                                  route.resonant ? 0 : route.phase_rad)},
                                      threads)
                             : ArmMap());
        // Light that will not enter the crystal again need not fit on its grid.
        closings_.emplace_back(
            route.returns ? route.closing : Arm{}, grid,
            ArmMap::Alignment{
                cavity_.linear || !route.returns ? std::array<double, 2>{} : axis_m, {}, flat},
            closing_factors(field), threads);
        BeamMap& from_modes = from_modes_.emplace_back();
        BeamMap& to_modes = to_modes_.emplace_back();
        if (route.mode && cavity_.pumping == Pumping::steady && !cavity_.plane_waves) {
            from_modes = {modes_on_grid(route, 0, grid.x), modes_on_grid(route, 1, grid.y)};
            to_modes = {from_modes[0].adjoint(), from_modes[1].adjoint()};
            closings_.back().append(to_modes);
        }
        // The mismatch starts anew at the entrance. A wave that no resonance pins carries it over.
        tuning_.push_back(std::polar(1.0, route.resonant ? 0 : 2 * carrier_phases[field]));
        survival_.push_back(route.survival);
    }
    for (std::size_t field = 0; field < cavity_.fields.size(); ++field) {
        tune_to_mode(field);
    }
}

Samples RoundTrip::to_modes(std::size_t field, Samples samples) const {
    return mapped(to_modes_[field], std::move(samples), engine_.backend().threads());
}

Samples RoundTrip::to_samples(std::size_t field, Samples modes) const {
    return mapped(from_modes_[field], std::move(modes), engine_.backend().threads());
}

std::size_t RoundTrip::size_of(std::size_t field) const {
    const Grid& grid = engine_.grid();
    return in_modes(field) ? from_modes_[field][0].from_points * from_modes_[field][1].from_points *
                                 grid.t.points
                           : grid.points();
}

bool RoundTrip::endless(std::size_t field, std::size_t axis) const {
    return cavity_.plane_waves || experiment().unbounded(field, axis);
}

Samples RoundTrip::closing_factors(std::size_t field) const {
    const CavityField& route = cavity_.fields[field];
    const std::vector<double> offsets = offsets_of(engine_.grid().t);
    // The reference comes back at the detuning, whatever the frame.
    const double delay_s =
        route.returns ? cavity_.detuning_s.value_or(0) + route.closing.delay_s -
                            cavity_.fields[cavity_.reference].closing.delay_s -
                            (cavity_.linear ? 2 : 1) * experiment().length_m *
                                experiment().slowness(experiment().fields[cavity_.reference])
                      : 0;
    const double size = experiment().fields[field].transmission *
                        (cavity_.linear ? 1 : std::sqrt(route.output_reflectivity));
    const double phase_rad = route.resonant || route.output_reflectivity == 0 ? route.phase_rad : 0;
    Samples factors = route.closing.spectrum(offsets);
    for (std::size_t bin = 0; bin < factors.size(); ++bin) {
        factors[bin] *= std::polar(size, phase_rad + delay_s * offsets[bin]);
    }
    return factors;
}

Samples RoundTrip::cold_spectrum(std::size_t field) const {
    Samples factors = closing_factors(field);
    const double size = survival_[field] / std::max(std::abs(factors[0]), 1e-30);
    const std::vector<double> phases =
        experiment().dispersion(experiment().fields[field], offsets_of(engine_.grid().t));
    for (std::size_t bin = 0; bin < factors.size(); ++bin) {
        factors[bin] *=
            std::polar(size, (cavity_.linear ? 2 : 1) * experiment().length_m * phases[bin]);
    }
    return factors;
}

double RoundTrip::shift_m(std::size_t field, std::size_t axis) const {
    return cavity_.linear ? 0
                          : experiment().fields[field].course.drift[axis] * experiment().length_m -
                                exit_axis_m(experiment())[axis];
}

void RoundTrip::set_temperature(const std::vector<double>& z_m, const std::vector<double>& rise_K) {
    heated_z_m_ = z_m;
    rise_K_ = rise_K;
    apply_temperature(false);
}

void RoundTrip::apply_temperature(bool backward) {
    if (!rise_K_.empty()) {
        engine_.set_temperature(heated_z_m_,
                                backward ? inverted(rise_K_, engine_.grid()) : rise_K_);
    }
}

Samples RoundTrip::lowest_mode(std::size_t field) const {
    const auto& mode = cavity_.fields[field].mode;
    if (!mode || cavity_.plane_waves) {
        return {};
    }
    const Samples slice = gaussian_beam({(*mode)[0].beam, (*mode)[1].beam}, engine_.grid());
    Samples samples;
    for (std::uint64_t t = 0; t < engine_.grid().t.points; ++t) {
        samples.insert(samples.end(), slice.begin(), slice.end());
    }
    return samples;
}

double RoundTrip::probe_height() const {
    double strongest = 0;
    for (const Field& one : experiment().fields) {
        strongest = std::max(strongest, one.input.intensity_W_per_m2 / one.intensity_per_field2());
    }
    return probe_amplitude * std::sqrt(strongest > 0 ? strongest : 1);
}

Samples RoundTrip::among_modes(std::size_t field) {
    const Stepping own = std::exchange(stepping_, {rough_steps, 2});
    Samples matrix;
    Fields probe(cavity_.fields.size());
    for (std::size_t mode = 0; mode < size_of(field); ++mode) {
        Samples amplitudes(size_of(field));
        amplitudes[mode] = probe_height();
        probe[field] = to_samples(field, std::move(amplitudes));
        std::ranges::copy(go(probe)[field], std::back_inserter(matrix));
    }
    stepping_ = own;
    scale(matrix, std::sqrt(cavity_.fields[field].input_reflectivity) / probe_height());
    return matrix;
}

// A numerical trip has the phase of the backend's own diffraction, and the loss of the apertures.
void RoundTrip::tune_to_mode(std::size_t field) {
    const CavityField& route = cavity_.fields[field];
    Fields probe(cavity_.fields.size());
    probe[field] = lowest_mode(field);
    if (probe[field].empty() && route.resonant && !rise_K_.empty()) {
        probe[field].assign(engine_.grid().points(), 1);
    }
    if (probe[field].empty()) {
        return;
    }
    scale(probe[field], probe_height());
    const Complex back =
        overlap_of(to_modes(field, probe[field]), go(probe)[field]) / norm_of(probe[field]);
    tuning_[field] *= std::polar(1.0, route.phase_rad - std::arg(back));
    if (route.closing.sections.size() > 1 && rise_K_.empty()) {
        survival_[field] =
            std::min(route.survival, std::sqrt(route.input_reflectivity) * std::abs(back));
    }
}

bool RoundTrip::disturbed(std::size_t field) const {
    const auto drift = [&](std::size_t which) { return experiment().fields[which].course.drift; };
    const double apart = std::hypot(drift(field)[0] - drift(cavity_.reference)[0],
                                    drift(field)[1] - drift(cavity_.reference)[1]);
    return apart > 1e-9 || cavity_.fields[field].closing.sections.size() > 1;
}

void RoundTrip::load(const Fields& fields) {
    engine_.clear();
    for (std::size_t field = 0; field < fields.size(); ++field) {
        write_slices(engine_, field, 0, fields[field]);
    }
}

Fields RoundTrip::go(const Fields& entering, std::vector<double>* exits) {
    load(entering);
    engine_.cross(stepping_, false);
    if (exits != nullptr) {
        exits->clear();
        for (const Measurement& light : engine_.measure(plugin::probe::intensity)) {
            exits->push_back(light.total);
        }
    }
    Fields reflected(entering.size());
    for (std::size_t field = 0; field < reflected.size(); ++field) {
        if (const CavityField& route = cavity_.fields[field];
            cavity_.linear ? route.output_reflectivity > 0 : route.returns) {
            reflected[field] = exit_samples(engine_, field);
        }
    }
    return come_back(std::move(reflected));
}

RoundTrip::Measured RoundTrip::measure(const Fields& entering, const PassRequest& request) {
    load(entering);
    Work unreported({});
    Measured trip{engine_.propagate(request, unreported), {}, {}};
    CavityRecord& record = trip.pass.cavity;
    for (std::size_t field = 0; field < entering.size(); ++field) {
        trip.exits.push_back(exit_samples(engine_, field));
        const double face = experiment().fields[field].transmission;
        const Measurement& leaving = trip.pass.out[field];
        record.lost.push_back((1 - face) * (trip.pass.in[field].total / face + leaving.total) +
                              leaving.absorbed);
    }
    record.absorbed_backward.resize(entering.size());
    trip.returned = come_back(trip.exits, &request, &trip.pass);
    return trip;
}

Fields RoundTrip::come_back(Fields fields, const PassRequest* request, Pass* pass) {
    // `reaching` is the share of the light that gets into the arm, and `entered` that of what
    // leaves it that the samples then hold.
    const auto through_arm = [&](const ArmMap& arm, std::size_t field, double reaching,
                                 double entered) {
        const double per_field2 = experiment().fields[field].intensity_per_field2();
        const double before = pass != nullptr ? norm_of(fields[field]) : 0;
        const double dropped = fields[field].empty() ? 0 : arm.apply(fields[field]);
        if (pass != nullptr) {
            pass->cavity.lost[field] +=
                per_field2 * (reaching * before - norm_of(fields[field]) / entered);
            pass->cavity.dropped.resize(fields.size());
            pass->cavity.dropped[field] +=
                dropped * per_field2 * reaching * before *
                (in_modes(field) ? resonance_beyond(cavity_.fields[field], from_modes_[field],
                                                    experiment().paired_in_cavity())
                                 : 1);
        }
    };
    for (std::size_t field = 0; field < fields.size(); ++field) {
        const double reflectivity = cavity_.fields[field].output_reflectivity;
        if (reflectivity == 0) {
            fields[field].clear();
        }
        if (cavity_.linear) {
            through_arm(turns_[field], field,
                        experiment().fields[field].transmission * reflectivity, 1);
        }
    }
    if (cavity_.linear) {
        cross_backward(fields, request, pass);
    }
    for (std::size_t field = 0; field < fields.size(); ++field) {
        const double face = experiment().fields[field].transmission;
        through_arm(closings_[field], field,
                    cavity_.linear ? 1 : face * cavity_.fields[field].output_reflectivity, face);
        if (cavity_.detuning_s && cavity_.fields[field].oscillates &&
            !experiment().unbounded(field, time_axis)) {
            fade_at_edges(fields[field], engine_.grid().t);
        }
        scale(fields[field], tuning_[field]);
    }
    return fields;
}

void RoundTrip::cross_backward(Fields& fields, const PassRequest* request, Pass* pass) {
    const Grid& grid = engine_.grid();
    const bool mixes = can_mix(experiment(), fields);
    const Stepping stepping = mixes ? stepping_ : Stepping{};
    for (Samples& samples : fields) {
        samples = inverted(samples, grid);
    }
    load(fields);
    apply_temperature(true);
    if (pass == nullptr) {
        engine_.cross(stepping, true);
    } else {
        Work unreported({});
        const Pass back = engine_.propagate(
            {.stepping = stepping, .planes = request->planes, .backward = true}, unreported);
        for (std::size_t field = 0; field < fields.size(); ++field) {
            pass->cavity.absorbed_backward[field] = back.out[field].absorbed;
            pass->cavity.lost[field] += back.out[field].absorbed;
        }
        const std::vector<double> heat = inverted(back.heat_W_per_m3, grid);
        const std::size_t slice = grid.slice_points();
        for (std::size_t i = 0; i < heat.size(); ++i) {
            pass->heat_W_per_m3[heat.size() - (i / slice + 1) * slice + i % slice] += heat[i];
        }
    }
    apply_temperature(false);
    for (std::size_t field = 0; field < fields.size(); ++field) {
        const bool wanted =
            (pass != nullptr || cavity_.fields[field].returns) && (mixes || !fields[field].empty());
        fields[field] = wanted ? inverted(exit_samples(engine_, field), grid) : Samples();
    }
}

Samples let_in(const CavityField& route, const Samples& input, Samples returned) {
    if (!route.returns) {
        returned.clear();
    }
    scale(returned, std::sqrt(route.input_reflectivity));
    add_to(returned, std::sqrt(1 - route.input_reflectivity), input);
    return returned;
}

std::vector<double> let_out(const Field& field, const CavityField& route, const Samples& input,
                            Samples returned, const Grid& grid) {
    scale(returned, std::sqrt(1 - route.input_reflectivity));
    add_to(returned, -std::sqrt(route.input_reflectivity), input);
    std::vector<double> slices(grid.t.points);
    for (std::size_t i = 0; i < returned.size(); ++i) {
        slices[i / grid.slice_points()] +=
            std::norm(returned[i]) * field.intensity_per_field2() / field.transmission;
    }
    return slices;
}

}  // namespace triwave
