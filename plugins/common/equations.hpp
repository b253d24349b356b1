// A backend's own copy of a Problem, and the coefficients that follow from it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "common/mixing.hpp"
#include "triwave/plugin/authoring.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave::pointwise {

static_assert(most_fields == plugin::max_fields && most_couplings == plugin::max_couplings);

enum AxisIndex { along_x = 0, along_y = 1, along_t = 2 };

/// The three of a mixing part, in their order: see plugin::Stage.
enum class Filter { input, excess, output };

/// Fields are stored as A / scale(field).
class Equations {
public:
    /// Throws BadInput if the problem contradicts itself.
    explicit Equations(const plugin::Problem& problem) : grid(problem.grid) {
        if (grid.x.points == 0 || grid.y.points == 0 || grid.t.points == 0) {
            throw plugin::BadInput("each axis of the grid needs at least one point");
        }
        if (problem.fields.empty() || problem.fields.count > plugin::max_fields ||
            problem.couplings.count > plugin::max_couplings) {
            throw plugin::BadInput("a problem has 1 to 8 fields and at most 8 couplings");
        }
        for (plugin::Field field : problem.fields) {
            if (field.dispersion_per_m.count != grid.t.points) {
                throw plugin::BadInput("a field needs one dispersion value for each time point");
            }
            dispersion_.emplace_back(field.dispersion_per_m.begin(), field.dispersion_per_m.end());
            field.dispersion_per_m = {};
            take_optional_terms(problem, field);
            take_tables(problem, field);
            if (!std::isnormal(field.scale_V_per_m)) {
                field.scale_V_per_m = 1;
            }
            fields.push_back(field);
        }
        for (const plugin::Coupling coupling : problem.couplings) {
            if (std::max({coupling.a, coupling.b, coupling.c}) >= fields.size()) {
                throw plugin::BadInput("a coupling names a field that does not exist");
            }
            couplings.push_back(coupling);
        }
    }

    [[nodiscard]] const plugin::Axis& axis(int index) const {
        return index == along_x ? grid.x : index == along_y ? grid.y : grid.t;
    }

    [[nodiscard]] double scale(std::size_t field) const { return fields[field].scale_V_per_m; }

    /// Whether the linear part needs a factor beside those of phase_per_m(), which are paraxial.
    /// With q^2 = kx^2 + ky^2 and k = wavenumbers(field)[m], a bin then also gains
    ///   i [q^2 / (2 wavenumber) - min(q^2, k^2) / (k + sqrt(max(k^2 - q^2, 0)))]
    /// per unit length, and decays at the rate sqrt(q^2 - k^2) where that is real.
    [[nodiscard]] bool wide_angle() const {
        return !wavenumbers_.empty() && grid.slice_points() > 1;
    }

    [[nodiscard]] const std::vector<double>& wavenumbers(std::size_t field) const {
        return wavenumbers_[field];
    }

    /// The kx^2 or ky^2 of each bin.
    [[nodiscard]] std::vector<double> squared_frequencies(int index) const {
        std::vector<double> squares(axis(index).points);
        for (std::size_t bin = 0; bin < squares.size(); ++bin) {
            squares[bin] = axis(index).frequency(bin) * axis(index).frequency(bin);
        }
        return squares;
    }

    /// One axis's share of the phase that a DFT bin gains in the linear part.
    [[nodiscard]] double phase_per_m(int index, std::size_t field, std::size_t bin) const {
        if (index == along_t) {
            return dispersion_[field][bin];
        }
        const plugin::Field& f = fields[field];
        const double k = axis(index).frequency(bin);
        const std::vector<double>& extra = tables_[field].phases[index];
        return -k * k / (2 * f.wavenumber_per_m) -
               k * (index == along_x ? f.tan_walk_off_x : f.tan_walk_off_y) +
               (extra.size() == axis(index).points ? extra[bin] : 0);
    }

    /// Whether a bin along x or y gains row_phase_per_m() too, or the mixing is filtered.
    [[nodiscard]] bool wide_band() const { return wide_band_; }

    [[nodiscard]] bool has_rows(int index, std::size_t field) const {
        return index != along_t && tables_[field].phases[index].size() > axis(index).points;
    }

    [[nodiscard]] double row_phase_per_m(int index, std::size_t field, std::size_t t_bin,
                                         std::size_t bin) const {
        return has_rows(index, field)
                   ? tables_[field].phases[index][t_bin * axis(index).points + bin]
                   : 0;
    }

    [[nodiscard]] bool filtered_mixing() const { return !tables_[0].input.empty(); }
    [[nodiscard]] double filter(Filter which, std::size_t field, std::size_t t_bin) const {
        const double input = tables_[field].input[t_bin];
        const double output = tables_[field].output[t_bin];
        return which == Filter::input    ? input
               : which == Filter::output ? output
                                         : input * output - 1;
    }

    /// exp(i phase) - 1, for half of the thermal phase of a mixing part.
    template <class Real>
    [[nodiscard]] Phasor<Real> half_thermal_turn(std::size_t field, double rise_K,
                                                 double mixing_m) const {
        const plugin::Field& of = fields[field];
        const double half = mixing_m / 4 * rise_K *
                            (of.thermal_first_per_m_K + of.thermal_second_per_m_K2 * rise_K);
        const double sine = std::sin(half);
        return {Real(-2 * sine * sine), Real(2 * sine * std::cos(half))};
    }

    /// The coefficients of a stage's mixing part. Stage::g must have three values a coupling.
    template <class Real>
    [[nodiscard]] Mixing<Real> mixing(const plugin::Stage& stage) const {
        Mixing<Real> m{};
        m.shape = shape();
        m.kerr = kerr_;
        m.fields = static_cast<int>(fields.size());
        m.couplings = static_cast<int>(couplings.size());
        std::array<int, most_fields> slot_of{0, 1, 2, 3, 4, 5, 6, 7};
        if (m.shape != Shape::general) {
            slot_of[couplings[0].b] = 1;
            slot_of[couplings[0].a] = 0;
            slot_of[couplings[0].c] = m.fields - 1;
        }
        const double h = stage.mixing_m;
        for (int f = 0; f < m.fields; ++f) {
            m.field_of[slot_of[f]] = f;
            m.loss[slot_of[f]] = Real(h * fields[f].two_photon_m_per_V2 * scale(f) * scale(f) / 2);
            m.two_photon = m.two_photon || fields[f].two_photon_m_per_V2 != 0;
            for (int k = 0; k < m.fields && kerr_; ++k) {
                m.kerr_phase[slot_of[f]][slot_of[k]] =
                    Real(h * kerr_m_per_V2_[f][k] * scale(k) * scale(k));
            }
        }
        for (int i = 0; i < m.couplings; ++i) {
            const plugin::Coupling& from = couplings[i];
            const double a = scale(from.a);
            const double b = scale(from.b);
            const double c = scale(from.c);
            m.coupling[i] = {slot_of[from.a],
                             slot_of[from.b],
                             slot_of[from.c],
                             Real(h * from.kappa_a_per_V * b * c / a),
                             Real(h * from.kappa_b_per_V * a * c / b),
                             Real(h * from.kappa_c_per_V * a * b / c),
                             {}};
            for (int node = 0; node < 3; ++node) {
                const plugin::Complex g = stage.g[3 * i + node];
                m.coupling[i].g[node] = {Real(g.re), Real(g.im)};
            }
            const Phasor<Real>* g = m.coupling[i].g;  // The parabola through the three.
            m.coupling[i].g[3] = Real(1.0 / 9) * (Real(2) * g[0] + Real(8) * g[1] - g[2]);
        }
        return m;
    }

    plugin::Grid grid;
    std::vector<plugin::Field> fields;  ///< Without their spans.
    std::vector<plugin::Coupling> couplings;

private:
    /// Moves the spans of the problem's features out of `field`.
    void take_optional_terms(const plugin::Problem& problem, plugin::Field& field) {
        const auto kerr = std::exchange(field.kerr_m_per_V2, {});
        if ((problem.features & plugin::feature::kerr) != 0) {
            if (kerr.count != problem.fields.count) {
                throw plugin::BadInput("a field needs one Kerr coefficient for each field");
            }
            kerr_m_per_V2_.emplace_back(kerr.begin(), kerr.end());
            kerr_ = kerr_ || std::any_of(kerr.begin(), kerr.end(), [](double c) { return c != 0; });
        }
        const auto k = std::exchange(field.wavenumbers_per_m, {});
        if ((problem.features & plugin::feature::wide_angle) != 0) {
            if (k.count != grid.t.points ||
                !std::all_of(k.begin(), k.end(), [](double value) { return value >= 0; })) {
                throw plugin::BadInput("a field needs one wavenumber >= 0 for each time point");
            }
            wavenumbers_.emplace_back(k.begin(), k.end());
        }
    }

    void take_tables(const plugin::Problem& problem, plugin::Field& field) {
        wide_band_ = (problem.features & plugin::feature::wide_band) != 0;
        if (wide_band_ && grid.t.points == 1) {
            throw plugin::BadInput("a wide band needs a time axis");
        }
        const auto taken = [&](plugin::Span<const double>& span, std::uint64_t flag) {
            const auto given = std::exchange(span, {});
            return (problem.features & flag) != 0 ? std::vector(given.begin(), given.end())
                                                  : std::vector<double>();
        };
        tables_.push_back({{taken(field.extra_phase_x_per_m, plugin::feature::phase_tables),
                            taken(field.extra_phase_y_per_m, plugin::feature::phase_tables)},
                           taken(field.mixing_input, plugin::feature::wide_band),
                           taken(field.mixing_output, plugin::feature::wide_band)});
        const Tables& own = tables_.back();
        for (const int index : {along_x, along_y}) {
            const std::size_t count = own.phases[index].size();
            const std::size_t bins = axis(index).points;
            if (count != 0 && count != bins && !(wide_band_ && count == bins * grid.t.points)) {
                throw plugin::BadInput(
                    "a table of phases needs a value for each bin, or a row of them for each time "
                    "point");
            }
        }
        const std::size_t count = filtered_mixing() ? grid.t.points : 0;
        if (own.input.size() != count || own.output.size() != count) {
            throw plugin::BadInput(
                "the mixing's filters need a value for each time point, in all fields or none");
        }
    }

    [[nodiscard]] Shape shape() const {
        if (couplings.size() != 1) {
            return Shape::general;
        }
        const plugin::Coupling& only = couplings[0];
        if (only.c == only.a || only.c == only.b || fields.size() != (only.a == only.b ? 2U : 3U)) {
            return Shape::general;
        }
        return only.a == only.b ? Shape::degenerate : Shape::triad;
    }

    struct Tables {
        std::array<std::vector<double>, 2> phases;
        std::vector<double> input;
        std::vector<double> output;
    };

    std::vector<Tables> tables_;
    bool wide_band_ = false;
    std::vector<std::vector<double>> dispersion_;
    std::vector<std::vector<double>> wavenumbers_;
    std::vector<std::vector<double>> kerr_m_per_V2_;
    bool kerr_ = false;  ///< Some coefficient is not zero.
};

}  // namespace triwave::pointwise
