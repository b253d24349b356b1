#include "engine/backend.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "engine/slices.hpp"

namespace triwave {
namespace {

std::vector<double> kerr_row(const Experiment& experiment, const Field& field) {
    std::vector<double> row;
    row.reserve(experiment.fields.size());
    for (const Field& cause : experiment.fields) {
        row.push_back(Experiment::kerr_rate(field, cause) * cause.intensity_per_field2());
    }
    return row;
}

/// What the backend's own formula gives a bin along one axis, without the walk-off.
double plain_lag_per_m(const Experiment& experiment, double carrier_k, double k, double across) {
    return WaveSurface(experiment.model.diffraction == Diffraction::wide_angle ? k : carrier_k, {},
                       experiment.model.diffraction != Diffraction::wide_angle)
        .lag_per_m({across, 0});
}

/// What the true kz adds to that: a row for each offset.
std::vector<double> phase_table(const Experiment& experiment, const Field& field, const Axis& along,
                                std::size_t axis, const std::vector<double>& offsets) {
    std::vector<double> table;
    if (along.points == 1) {
        return table;
    }
    const std::vector<WaveSurface> surfaces = experiment.surfaces(field, offsets, false);
    const std::vector<double> wavenumbers = Experiment::wavenumbers(field, offsets);
    table.reserve(offsets.size() * along.points);
    for (std::size_t row = 0; row < offsets.size(); ++row) {
        const Transverse centre = field.course.across_at(offsets[row]);
        const double own = surfaces[row].lag_per_m(centre);
        for (std::uint64_t bin = 0; bin < along.points; ++bin) {
            const double k = along.frequency(bin);
            Transverse across = centre;
            across[axis] += k;
            table.push_back(
                surfaces[row].lag_per_m(across) - own + k * field.course.drift[axis] -
                plain_lag_per_m(experiment, field.wavenumber_per_m(), wavenumbers[row], k));
        }
    }
    return table;
}

/// The fields are roots of the flux, so the mixing sees each over the root of its index. Its result
/// is weighted by w^2 / k, and by that root again.
std::array<std::vector<double>, 2> mixing_filters(const Field& field,
                                                  const std::vector<double>& offsets) {
    const std::vector<double> wavenumbers = Experiment::wavenumbers(field, offsets);
    std::array<std::vector<double>, 2> filters;
    for (std::size_t bin = 0; bin < offsets.size(); ++bin) {
        const double frequency =
            std::max(0.0, 1 + offsets[bin] / angular_frequency(field.optics.wavelength_m));
        // Far from the light, a continued formula may give any index.
        const double index =
            frequency > 0
                ? std::clamp(wavenumbers[bin] / (field.wavenumber_per_m() * frequency), 0.5, 2.0)
                : 1;
        filters[0].push_back(1 / std::sqrt(index));
        filters[1].push_back(frequency / std::sqrt(index));
    }
    return filters;
}

/// A plugin::Problem, with the arrays that it points into.
class BackendProblem {
public:
    /// Without `tables`, it is fit only for an estimate. Where the run is in slices, it is the one
    /// at `time_s`.
    BackendProblem(const Experiment& experiment, const Grid& grid, plugin::Precision precision,
                   unsigned threads, bool tables, double time_s = 0);
    BackendProblem(const BackendProblem&) = delete;
    BackendProblem& operator=(const BackendProblem&) = delete;

    [[nodiscard]] const plugin::Problem& get() const { return problem_; }

private:
    /// Those of the optional terms, for the latest field.
    void add_tables(const Experiment& experiment, const Field& field, const Grid& grid,
                    const std::vector<double>& offsets, std::uint64_t features);

    /// At one frequency, the mixing's filters are factors of its coefficients.
    void filter_slice(const Experiment& experiment, double time_s);

    std::deque<std::vector<double>> tables_;
    std::deque<std::vector<double>> kerr_rows_;
    std::vector<plugin::Field> fields_;
    std::vector<plugin::Coupling> couplings_;
    plugin::Problem problem_;
};

BackendProblem::BackendProblem(const Experiment& experiment, const Grid& grid,
                               plugin::Precision precision, unsigned threads, bool tables,
                               double time_s) {
    std::vector<double> offsets(tables ? grid.t.points : 0);
    for (std::size_t bin = 0; bin < offsets.size(); ++bin) {
        offsets[bin] = -grid.t.frequency(bin);
    }
    const std::uint64_t features = experiment.features(grid);
    double strongest = 0;
    for (const Field& field : experiment.fields) {
        strongest =
            std::max(strongest, field.input.intensity_W_per_m2 / field.intensity_per_field2());
    }
    for (const Field& field : experiment.fields) {
        std::vector<double>& dispersion = tables_.emplace_back(offsets.size());
        if (experiment.model.slices && tables) {
            offsets = {experiment.slice_offset(field, time_s)};
            dispersion = {experiment.dispersion(field, offsets)[0] -
                          experiment.stretch_over(field, 1).phase_at(offsets[0])};
        } else if (offsets.size() > 1) {
            dispersion = experiment.dispersion(field, offsets);
        }
        fields_.push_back(
            {.scale_V_per_m = strongest > 0 ? std::sqrt(strongest) : 1,
             .wavenumber_per_m = field.wavenumber_per_m(),
             .tan_walk_off_x = field.course.drift[0],
             .tan_walk_off_y = field.course.drift[1],
             .dispersion_per_m = dispersion,
             .absorption_per_m = field.absorption_per_m(),
             .two_photon_m_per_V2 = field.tpa_m_per_W() * field.intensity_per_field2(),
             .thermal_first_per_m_K = field.thermal_phase[0],
             .thermal_second_per_m_K2 = field.thermal_phase[1]});
        if (experiment.kerr()) {
            fields_.back().kerr_m_per_V2 = kerr_rows_.emplace_back(kerr_row(experiment, field));
        }
        if (tables) {
            add_tables(experiment, field, grid, offsets, features);
        }
    }
    for (const Interaction& interaction : experiment.interactions) {
        const auto place = [&](std::size_t j) {
            return static_cast<std::uint32_t>(interaction.fields[j]);
        };
        const std::array<double, 3> kappa = experiment.kappas(interaction);
        couplings_.push_back({place(0), place(1), place(2), kappa[0], kappa[1], kappa[2]});
    }
    if (experiment.model.slices && experiment.model.exact_coupling && tables) {
        filter_slice(experiment, time_s);
    }
    problem_ = {.grid = grid,
                .fields = fields_,
                .couplings = couplings_,
                .precision = precision,
                .threads = threads,
                .features = features,
                .mirrors = (experiment.even(0) ? plugin::mirror::x : 0) |
                           (experiment.even(1) ? plugin::mirror::y : 0)};
}

void BackendProblem::add_tables(const Experiment& experiment, const Field& field, const Grid& grid,
                                const std::vector<double>& offsets, std::uint64_t features) {
    plugin::Field& terms = fields_.back();
    const bool band = (features & plugin::feature::wide_band) != 0;
    if ((features & plugin::feature::wide_angle) != 0) {
        terms.wavenumbers_per_m = tables_.emplace_back(Experiment::wavenumbers(field, offsets));
    }
    if ((features & plugin::feature::phase_tables) != 0) {
        const std::vector<double> rows =
            experiment.model.diffraction >= Diffraction::exact && (band || experiment.model.slices)
                ? offsets
                : std::vector{0.0};
        terms.extra_phase_x_per_m =
            tables_.emplace_back(phase_table(experiment, field, grid.x, 0, rows));
        terms.extra_phase_y_per_m =
            tables_.emplace_back(phase_table(experiment, field, grid.y, 1, rows));
    }
    if (band && experiment.model.exact_coupling) {
        auto [input, output] = mixing_filters(field, offsets);
        terms.mixing_input = tables_.emplace_back(std::move(input));
        terms.mixing_output = tables_.emplace_back(std::move(output));
    }
}

void BackendProblem::filter_slice(const Experiment& experiment, double time_s) {
    std::vector<double> input;
    std::vector<double> output;
    for (const Field& field : experiment.fields) {
        const auto filters = mixing_filters(field, {experiment.slice_offset(field, time_s)});
        input.push_back(filters[0][0]);
        output.push_back(filters[1][0]);
    }
    for (plugin::Coupling& triad : couplings_) {
        triad.kappa_a_per_V *= output[triad.a] * input[triad.b] * input[triad.c];
        triad.kappa_b_per_V *= output[triad.b] * input[triad.a] * input[triad.c];
        triad.kappa_c_per_V *= output[triad.c] * input[triad.a] * input[triad.b];
    }
    for (std::size_t f = 0; f < fields_.size(); ++f) {
        fields_[f].two_photon_m_per_V2 *= output[f] * std::pow(input[f], 3);
        for (std::size_t cause = 0; cause < kerr_rows_.size(); ++cause) {
            kerr_rows_[f][cause] *= output[f] * input[f] * input[cause] * input[cause];
        }
    }
}

Grid one_slice(const Grid& grid) { return {grid.x, grid.y, {1, grid.t.spacing()}}; }

}  // namespace

Backend::Backend(const SolverConfig& solver, unsigned threads, Registry& registry)
    : name_(solver.backend),
      threads_(threads),
      plugin_(registry.create<plugin::Backend>(solver.backend, solver.options)) {}

void Backend::require_features(const Experiment& experiment, const Grid& grid) const {
    const std::uint64_t lacking = experiment.features(grid) & ~plugin_->features();
    for (const auto& [flag, advice] :
         {std::pair{plugin::feature::temperature,
                    "cannot apply a temperature. Choose another, or remove thermal"},
          {plugin::feature::kerr, "has no Kerr term. Choose another, or set solver.kerr to false"},
          {plugin::feature::wide_angle,
           "has no wide-angle diffraction. Choose another, or remove solver.diffraction"},
          {plugin::feature::phase_tables,
           "has only paraxial diffraction. Choose another, or remove solver.diffraction"},
          {plugin::feature::wide_band,
           "has no terms for wide bands. Choose another, or remove solver.coupling and "
           "solver.diffraction"}}) {
        if ((lacking & flag) != 0) {
            throw InputError("solver.backend", "\"" + name_ + "\" " + advice);
        }
    }
}

plugin::Cost Backend::cost(const Experiment& experiment, const Grid& grid,
                           plugin::Precision precision) const {
    plugin::Cost cost;
    const bool sliced = experiment.model.slices;
    const BackendProblem problem(experiment, sliced ? one_slice(grid) : grid, precision,
                                 sliced ? 1 : threads_, false);
    call(name_,
         [&](plugin::Error& error) { return plugin_->estimate(problem.get(), cost, error); });
    if (const auto slices = static_cast<double>(grid.t.points); sliced) {
        cost.host_bytes *= slices;
        cost.device_bytes *= slices;
        cost.seconds_per_stage *= slices / threads_;
    }
    return cost;
}

Owned<plugin::Propagator> Backend::propagator(const Experiment& experiment, const Grid& grid,
                                              plugin::Precision precision) const {
    if (!experiment.model.slices) {
        return create(BackendProblem(experiment, grid, precision, threads_, true).get());
    }
    std::vector<Owned<plugin::Propagator>> slices;
    slices.reserve(grid.t.points);
    for (std::uint64_t t = 0; t < grid.t.points; ++t) {
        slices.push_back(create(
            BackendProblem(experiment, one_slice(grid), precision, 1, true, grid.t.position(t))
                .get()));
    }
    return join_slices(std::move(slices), experiment, grid, threads_);
}

Owned<plugin::Propagator> Backend::create(const plugin::Problem& problem) const {
    plugin::Propagator* created = nullptr;
    call(name_, [&](plugin::Error& error) { return plugin_->create(problem, &created, error); });
    return Owned<plugin::Propagator>(created);
}

}  // namespace triwave
