// The equations of backend.hpp, written plainly, in double and on one thread.
//
// This is the backend to read, and to compare others with. It shares no code with them.
#include <array>
#include <cmath>

#include "backend-reference/wave.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::reference {
namespace {

Number times_i(Number a) { return {-a.imag(), a.real()}; }

/// What wide-angle diffraction multiplies a plane wave by.
Number wide_angle_factor(double k, double kx, double ky, double length_m) {
    const double across = kx * kx + ky * ky;
    if (across >= k * k) {
        return std::polar(std::exp(-std::sqrt(across - k * k) * std::abs(length_m)), -k * length_m);
    }
    // This is sqrt(k^2 - across) - k, with no difference of large numbers.
    return std::polar(1.0, -across / (std::sqrt(k * k - across) + k) * length_m);
}

class ReferencePropagator final : public Implements<Propagator> {
public:
    explicit ReferencePropagator(const Problem& problem) : grid_(problem.grid), scratch_(grid_) {
        for (const Field field : problem.fields) {
            waves_.emplace_back(field, problem);
        }
        for (const Coupling coupling : problem.couplings) {
            require(std::max({coupling.a, coupling.b, coupling.c}) < waves_.size(),
                    "a coupling names a field that does not exist");
            couplings_.push_back(coupling);
        }
    }

    Status clear(Error& /*error*/) override {
        for (Wave& wave : waves_) {
            std::ranges::fill(wave.field.values(), 0);
            wave.absorbed = 0;
        }
        return Status::ok;
    }

    Status write(std::uint32_t field, std::uint64_t first_slice, Span<const Complex> values,
                 Error& error) override {
        return guard(error, [&] {
            std::ranges::transform(values, slices(field, first_slice, values.count).begin(),
                                   [](Complex a) { return Number(a.re, a.im); });
        });
    }

    Status read(std::uint32_t field, std::uint64_t first_slice, Span<Complex> values,
                Error& error) override {
        return guard(error, [&] {
            std::ranges::transform(slices(field, first_slice, values.count), values.begin(),
                                   [](Number a) {
                                       return Complex{a.real(), a.imag()};
                                   });
        });
    }

    Status set_temperature(const TemperatureMap& given, Error& error) override {
        return guard(error, [&] {
            const TemperatureMap map = current(given);
            require(map.rise_K.count == map.z_m.count * grid_.slice_points(),
                    "a temperature map needs one slice for each of its planes");
            require(std::ranges::is_sorted(map.z_m), "the planes of a temperature map must ascend");
            planes_m_.assign(map.z_m.begin(), map.z_m.end());
            rise_K_.assign(map.rise_K.begin(), map.rise_K.end());
        });
    }

    Status advance(Records<Stage> stages, Observer& observer, Error& error) override {
        return guard(error, [&] {
            for (std::uint64_t index = 0; index < stages.count; ++index) {
                const Stage stage = stages[index];
                for (Wave& wave : waves_) {
                    wave.sums.profile = {};
                    propagate(wave, stage.linear_m, (stage.probe & probe::spectra) != 0);
                }
                if (stage.mixing_m != 0) {
                    heat(stage.mixing_m / 2, stage.z_m);
                    require(stage.g.count == 3 * couplings_.size(),
                            "a stage that mixes needs three values of g for each coupling");
                    waves_[0].input.empty() ? mix(stage.mixing_m, stage.g)
                                            : mix_filtered(stage.mixing_m, stage.g);
                    heat(stage.mixing_m / 2, stage.z_m);
                }
                if (!finite()) {
                    observer.diverged(index);
                    return error.set(Status::failed, "the fields are no longer finite");
                }
                if (stage.probe != 0) {
                    report(index, stage.probe, observer);
                }
                if (observer.progress(index + 1) == 0) {
                    return error.set(Status::cancelled, "cancelled");
                }
            }
            return Status::ok;
        });
    }

    Status measure(std::uint32_t probes, Observer& observer, Error& error) override {
        return guard(error, [&] {
            for (Wave& wave : waves_) {
                wave.sums.profile = {};
                if ((probes & probe::spectra) != 0) {
                    std::ranges::copy(wave.field.values(), scratch_.values().begin());
                    scratch_.to_spectrum();
                    wave.sums.take_spectra(scratch_);
                }
                if ((probes & probe::quality) != 0) {
                    wave.sums.take_flows(wave.field, scratch_);
                }
            }
            report(0, probes, observer);
        });
    }

private:
    /// The fields at one point, or their derivatives along z.
    using Point = std::array<Number, max_fields>;

    /// The linear part. But for wide-angle diffraction, it is a product of one factor an axis.
    void propagate(Wave& wave, double length_m, bool with_spectra) {
        if (length_m == 0) {
            return;
        }
        const Field& terms = wave.terms;
        const bool paraxial = wave.wavenumbers_per_m.empty();
        const auto across = [&](const Axis& axis, double tan_walk_off) {
            std::vector<Number> factors(axis.points);
            for (std::size_t bin = 0; bin < axis.points; ++bin) {
                const double k = axis.frequency(bin);
                const double diffraction = paraxial ? -k * k / (2 * terms.wavenumber_per_m) : 0;
                const double phi = diffraction - k * tan_walk_off;
                factors[bin] = std::exp(Number(0, phi * length_m));
            }
            return factors;
        };
        const std::vector<Number> along_x = across(grid_.x, terms.tan_walk_off_x);
        const std::vector<Number> along_y = across(grid_.y, terms.tan_walk_off_y);
        const auto points = static_cast<double>(grid_.points());
        std::vector<Number> along_t;
        along_t.reserve(grid_.t.points);
        for (const double phi : wave.dispersion_per_m) {
            along_t.push_back(std::exp(Number(-terms.absorption_per_m / 2, phi) * length_m) /
                              points);
        }

        wave.field.to_spectrum();
        if (with_spectra) {
            wave.sums.take_spectra(wave.field);
        }
        double entering = 0;
        wave.field.for_each([&](Number& a, std::size_t i, std::size_t j, std::size_t m) {
            entering += std::norm(a);
            a *= along_t[m] * along_y[j] * along_x[i];
        });
        if (!paraxial) {
            wave.field.for_each([&](Number& a, std::size_t i, std::size_t j, std::size_t m) {
                a *= wide_angle_factor(wave.wavenumbers_per_m[m], grid_.x.frequency(i),
                                       grid_.y.frequency(j), length_m);
            });
        }
        for (const std::size_t axis : {0, 1}) {
            std::vector<Number> factors;
            for (const double phi : wave.extra_phase_per_m[axis]) {
                factors.push_back(std::polar(1.0, phi * length_m));
            }
            if (!factors.empty()) {  // One row serves every m.
                wave.field.for_each([&](Number& a, std::size_t i, std::size_t j, std::size_t m) {
                    a *= factors[(axis == 0 ? m * grid_.x.points + i : m * grid_.y.points + j) %
                                 factors.size()];
                });
            }
        }
        wave.field.from_spectrum();
        wave.absorbed -= entering / points * std::expm1(-terms.absorption_per_m * length_m);
    }

    /// The thermal phase over length_m, at the temperature of the plane z_m.
    void heat(double length_m, double z_m) {
        if (planes_m_.empty()) {
            return;
        }
        const std::size_t next = std::ranges::upper_bound(planes_m_, z_m) - planes_m_.begin();
        const std::size_t before = std::max<std::size_t>(next, 1) - 1;
        const std::size_t after = std::min(next, planes_m_.size() - 1);
        const double share =
            before == after ? 0
                            : (z_m - planes_m_[before]) / (planes_m_[after] - planes_m_[before]);
        const std::size_t slice = grid_.slice_points();
        std::vector<Number> factors(slice);
        for (Wave& wave : waves_) {
            for (std::size_t p = 0; p < slice; ++p) {
                const double rise =
                    std::lerp(rise_K_[before * slice + p], rise_K_[after * slice + p], share);
                const double phi =
                    (wave.terms.thermal_first_per_m_K + wave.terms.thermal_second_per_m_K2 * rise) *
                    rise;
                factors[p] = std::polar(1.0, phi * length_m);
            }
            wave.field.for_each([&](Number& a, std::size_t i, std::size_t j, std::size_t /*m*/) {
                a *= factors[j * grid_.x.points + i];
            });
        }
    }

    /// dA/dz of the mixing part, at a `place` in the step from 0 to 1.
    void derive(const Point& a, Span<const Complex> gratings, double place, Point& slope) const {
        for (std::size_t f = 0; f < waves_.size(); ++f) {
            slope[f] = -waves_[f].terms.two_photon_m_per_V2 * std::norm(a[f]) / 2 * a[f];
            for (std::size_t k = 0; k < waves_[f].kerr_m_per_V2.size(); ++k) {
                slope[f] += waves_[f].kerr_m_per_V2[k] * std::norm(a[k]) * times_i(a[f]);
            }
        }
        for (std::size_t n = 0; n < couplings_.size(); ++n) {
            const Coupling& triad = couplings_[n];
            const auto at = [&](std::size_t node) {
                return Number(gratings[3 * n + node].re, gratings[3 * n + node].im);
            };
            const Number g = (2 * place - 1) * ((place - 1) * at(0) + place * at(2)) +
                             4 * place * (1 - place) * at(1);  // The parabola through the three.
            slope[triad.a] += triad.kappa_a_per_V * times_i(g * a[triad.c] * conj(a[triad.b]));
            if (triad.a != triad.b) {
                slope[triad.b] += triad.kappa_b_per_V * times_i(g * a[triad.c] * conj(a[triad.a]));
            }
            slope[triad.c] += triad.kappa_c_per_V * times_i(conj(g) * a[triad.a] * a[triad.b]);
        }
    }

    /// One classical Runge-Kutta step of dP/dz = N(start + drift z + P), from zero. The two-photon
    /// loss, two_photon |A|^4, is integrated by the same rule.
    Point runge_kutta(const Point& start, const Point& drift, double length_m,
                      Span<const Complex> gratings) {
        constexpr std::array places = {0.0, 0.5, 0.5, 1.0};
        constexpr std::array weights = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
        Point trial;
        Point slope{};
        Point change{};
        for (std::size_t k = 0; k < 4; ++k) {
            for (std::size_t f = 0; f < waves_.size(); ++f) {
                trial[f] = start[f] + places[k] * length_m * (drift[f] + slope[f]);
            }
            derive(trial, gratings, places[k], slope);
            for (std::size_t f = 0; f < waves_.size(); ++f) {
                const double square = std::norm(trial[f]);
                waves_[f].absorbed +=
                    weights[k] * length_m * waves_[f].terms.two_photon_m_per_V2 * square * square;
                change[f] += weights[k] * length_m * slope[f];
            }
        }
        return change;
    }

    /// The mixing part, where it has no filters.
    void mix(double length_m, Span<const Complex> gratings) {
        Point start;
        const Point no_drift{};
        for (std::size_t p = 0; p < grid_.points(); ++p) {
            for (std::size_t f = 0; f < waves_.size(); ++f) {
                start[f] = waves_[f].field[p];
            }
            const Point change = runge_kutta(start, no_drift, length_m, gratings);
            for (std::size_t f = 0; f < waves_.size(); ++f) {
                waves_[f].field[p] += change[f];
            }
        }
    }

    /// Multiplies each bin along t by its factor.
    void filter(std::vector<Number>& values, const std::vector<double>& factors) {
        std::ranges::copy(values, scratch_.values().begin());
        scratch_.to_spectrum();
        scratch_.for_each([&](Number& a, std::size_t, std::size_t, std::size_t m) {
            a *= factors[m] / static_cast<double>(grid_.points());
        });
        scratch_.from_spectrum();
        std::ranges::copy(scratch_.values(), values.begin());
    }

    /// The step of plugin::Stage where filters join the points of a line, and so on whole fields.
    void mix_filtered(double length_m, Span<const Complex> gratings) {
        const std::size_t count = waves_.size();
        std::vector<std::vector<Number>> start(count);
        for (std::size_t f = 0; f < count; ++f) {
            start[f].assign(waves_[f].field.values().begin(), waves_[f].field.values().end());
            filter(start[f], waves_[f].input);
        }
        std::vector<std::vector<Number>> work = start;  // u, and then P.
        Point trial, slope;
        for (std::size_t p = 0; p < grid_.points(); ++p) {
            for (const int third : {0, 1}) {
                for (std::size_t f = 0; f < count; ++f) {
                    trial[f] = start[f][p] + (third == 0 ? 0 : length_m / 3 * slope[f]);
                }
                derive(trial, gratings, third / 3.0, slope);
            }
            for (std::size_t f = 0; f < count; ++f) {
                work[f][p] = slope[f];
            }
        }
        for (std::size_t f = 0; f < count; ++f) {
            std::vector<double> excess = waves_[f].input;
            std::ranges::transform(excess, waves_[f].output, excess.begin(),
                                   [](double in, double out) { return in * out - 1; });
            filter(work[f], excess);
        }
        for (std::size_t p = 0; p < grid_.points(); ++p) {
            Point drift;
            for (std::size_t f = 0; f < count; ++f) {
                trial[f] = start[f][p];
                drift[f] = work[f][p];
            }
            const Point change = runge_kutta(trial, drift, length_m, gratings);
            for (std::size_t f = 0; f < count; ++f) {
                work[f][p] = change[f];
            }
        }
        for (std::size_t f = 0; f < count; ++f) {
            filter(work[f], waves_[f].output);
            for (std::size_t p = 0; p < grid_.points(); ++p) {
                waves_[f].field[p] += work[f][p];
            }
        }
    }

    bool finite() {
        return std::ranges::all_of(waves_, [](Wave& wave) {
            return std::ranges::all_of(wave.field.values(),
                                       [](Number a) { return std::isfinite(std::norm(a)); });
        });
    }

    /// Completes each wave's Profile, and hands them over.
    void report(std::uint64_t stage, std::uint32_t probes, Observer& observer) {
        std::vector<Profile> profiles;
        for (Wave& wave : waves_) {
            if ((probes & ~probe::spectra) != 0) {
                wave.sums.take_intensity(wave.field);
            }
            wave.sums.profile.absorbed = wave.absorbed;
            profiles.push_back(wave.sums.profile);
        }
        observer.probed(stage, profiles);
    }

    std::span<Number> slices(std::uint32_t field, std::uint64_t first, std::uint64_t values) {
        const std::uint64_t slice = grid_.slice_points();
        require(field < waves_.size(), "there is no such field");
        require(values % slice == 0, "fields are read and written in whole slices");
        require(first <= grid_.t.points && values / slice <= grid_.t.points - first,
                "the slices reach past the end of the time axis");
        return waves_[field].field.values().subspan(first * slice, values);
    }

    Grid grid_;
    Envelope scratch_;
    std::vector<Wave> waves_;
    std::vector<Coupling> couplings_;
    std::vector<double> planes_m_;
    std::vector<double> rise_K_;
};

class ReferenceBackend final : public Implements<Backend> {
public:
    // FFTW has one planner a process, which other plugins use from other threads.
    ReferenceBackend() { fftw_make_planner_thread_safe(); }

    std::uint64_t features() override {
        return feature::temperature | feature::kerr | feature::wide_angle | feature::phase_tables |
               feature::wide_band;
    }

    Status estimate(const Problem& given, Cost& cost, Error& /*error*/) override {
        constexpr double seconds_per_sample = 4e-8;
        const Problem problem = current(given);
        const auto fields = static_cast<double>(problem.fields.count);
        const double slice =
            static_cast<double>(problem.grid.x.points) * static_cast<double>(problem.grid.y.points);
        const auto slices = static_cast<double>(problem.grid.t.points);
        // The fields and a scratch copy, then the sums and tables over a slice and along t.
        cost.host_bytes = sizeof(Number) * (fields + 1) * (slice * slices + slice + 2 * slices);
        cost.seconds_per_stage = seconds_per_sample * fields * slice * slices;
        if ((problem.features & feature::wide_band) != 0) {
            cost.host_bytes *= 3;
            cost.seconds_per_stage *= 5;
        }
        cost.precision = Precision::float64;
        return Status::ok;
    }

    Status create(const Problem& given, Propagator** created, Error& error) override {
        return guard(error, [&] {
            const Problem problem = current(given);
            const Grid& grid = problem.grid;
            require(
                grid.points() > 0 && grid.points() / grid.x.points / grid.y.points == grid.t.points,
                "the grid has no points, or more than can be counted");
            require(!problem.fields.empty() && problem.fields.count <= max_fields,
                    "the problem has no fields, or too many");
            require(problem.couplings.count <= max_couplings, "the problem has too many couplings");
            require((problem.features & ~features()) == 0,
                    "the problem needs a term that this backend lacks");
            *created = new ReferencePropagator(problem);
        });
    }
};

}  // namespace
}  // namespace triwave::reference

TRIWAVE_PLUGINS(triwave::plugin::describe<triwave::reference::ReferenceBackend>(
    "reference", "The equations written plainly, in double precision, to compare others with"))
