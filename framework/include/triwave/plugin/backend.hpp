// A backend owns the fields, advances them and reduces them.
//
// It knows no process, crystal or integration scheme. The host describes the equations as data (a
// Problem) and the way through the crystal as a list of Stages.
#pragma once

#include "triwave/plugin/entry.hpp"
#include "triwave/plugin/grid.hpp"

namespace triwave::plugin {

/// One complex envelope A(x, y, t), in V/m.
///
/// In the linear part, DFT bin (i, j, m) gains per unit length  i phi - absorption / 2,  with
///   phi = dispersion[m] - (kx^2 + ky^2) / (2 wavenumber) - kx tan_walk_off_x - ky tan_walk_off_y,
///   kx = grid.x.frequency(i),  ky = grid.y.frequency(j).
struct Field {
    /// A typical |A|. Store A / scale where |A|^4 could overflow.
    double scale_V_per_m = 1;
    double wavenumber_per_m = 1;
    double tan_walk_off_x = 0;
    double tan_walk_off_y = 0;
    Span<const double> dispersion_per_m{};  ///< One for each point of the time axis.
    double absorption_per_m = 0;            ///< Of intensity.
    /// In the mixing part,  dA/dz += -two_photon |A|^2 A / 2.
    double two_photon_m_per_V2 = 0;
    /// At a temperature rise T, the phase per unit length is (first + second T) T.
    double thermal_first_per_m_K = 0;
    double thermal_second_per_m_K2 = 0;
    /// With feature::kerr, one value for each field of the problem; else empty.
    /// In the mixing part,  dA/dz += i (sum over fields k of kerr[k] |A_k|^2) A.
    Span<const double> kerr_m_per_V2{};
    /// With feature::wide_angle, k(w) >= 0 for each point of the time axis; else empty. In phi,
    ///   sqrt(k[m]^2 - kx^2 - ky^2) - k[m]   then replaces   -(kx^2 + ky^2) / (2 wavenumber).
    /// Where the root is imaginary, it adds no phase, and the amplitude falls by the factor
    /// exp(-|root| |linear_m|), in a step backwards too. That loss is not in Profile::absorbed.
    /// wavenumber_per_m must still be the carrier's: a backend may correct its paraxial step.
    Span<const double> wavenumbers_per_m{};
    /// With feature::phase_tables, these add to phi. Each is empty, or has a value for each bin of
    /// an axis of several points. With feature::wide_band too, it may instead have a row of those
    /// for each bin m.
    Span<const double> extra_phase_x_per_m{};
    Span<const double> extra_phase_y_per_m{};
    /// With feature::wide_band, filters along t: a factor for each bin m, in all fields or in none.
    /// Where the mixing part had  dA/dz = N(A),  with N as all its terms but the thermal phase, it
    /// then has  dA/dz = output N(input A).  Two-photon loss is counted on the filtered fields.
    /// Stage says how it is integrated.
    Span<const double> mixing_input{};
    Span<const double> mixing_output{};
};

/// One coupling, w_c = w_a + w_b, between fields. With g(z) from the Stage, the mixing part has
///   dA_a/dz += i kappa_a g A_c conj(A_b)
///   dA_b/dz += i kappa_b g A_c conj(A_a)        (left out if a == b)
///   dA_c/dz += i kappa_c conj(g) A_a A_b
/// All factors are in the kappas: the half of a degenerate triad, the zero of an undepleted wave.
struct Coupling {
    std::uint32_t a = 0;
    std::uint32_t b = 0;
    std::uint32_t c = 0;
    double kappa_a_per_V = 0;
    double kappa_b_per_V = 0;
    double kappa_c_per_V = 0;
};

inline constexpr std::uint32_t max_fields = 8;
inline constexpr std::uint32_t max_couplings = 8;

/// Terms that a backend may lack. The host never gives a backend a problem that needs more than
/// it has, so a term added in a later release cannot be dropped in silence.
namespace feature {
inline constexpr std::uint64_t temperature = 1;   ///< Propagator::set_temperature
inline constexpr std::uint64_t kerr = 2;          ///< Field::kerr_m_per_V2
inline constexpr std::uint64_t wide_angle = 4;    ///< Field::wavenumbers_per_m
inline constexpr std::uint64_t phase_tables = 8;  ///< Field::extra_phase_x_per_m and its twin
/// Those tables in rows, and Field::mixing_input and mixing_output. Only with a time axis.
inline constexpr std::uint64_t wide_band = 16;
}  // namespace feature

namespace mirror {
inline constexpr std::uint64_t x = 1;
inline constexpr std::uint64_t y = 2;
}  // namespace mirror

struct Problem {
    std::uint64_t size = sizeof(Problem);
    Grid grid{};
    Records<Field> fields{};
    Records<Coupling> couplings{};
    Precision precision = Precision::float32;  ///< The least that is wanted.
    std::uint32_t threads = 1;                 ///< The most CPU threads to use.
    std::uint64_t features = 0;
    /// Flags of `mirror`. A promise, which a backend may use or ignore: the equations, the
    /// temperature and all that will be written are even about the sample at position 0 of these
    /// axes.
    std::uint64_t mirrors = 0;
};

/// Which parts of a Profile to fill.
namespace probe {
inline constexpr std::uint32_t intensity = 1;  ///< transverse, temporal, absorbed
inline constexpr std::uint32_t squared = 2;    ///< transverse_squared
inline constexpr std::uint32_t spectra = 4;    ///< spectrum_x, spectrum_y, spectrum_t
inline constexpr std::uint32_t quality = 8;    ///< peak, flow_x, flow_y. Only in measure().
}  // namespace probe

/// Plain sums over the samples of one field, with A in V/m.
struct Profile {
    Span<const double> transverse{};          ///< [y][x]: |A|^2 summed over t.
    Span<const double> temporal{};            ///< [t]: |A|^2 summed over x and y.
    Span<const double> transverse_squared{};  ///< [y][x]: |A|^4 summed over t.
    /// |DFT along one axis|^2 in bin order, summed over the other two. Each has its own scale.
    Span<const double> spectrum_x{};
    Span<const double> spectrum_y{};
    Span<const double> spectrum_t{};
    double absorbed = 0;  ///< The sum of |A|^2 lost to both absorptions since clear().
    double peak = 0;      ///< The largest |A|^2.
    double flow_x = 0;    ///< The sum of x Im(conj(A) dA/dx), differentiated by DFT.
    double flow_y = 0;
};

/// The linear part over linear_m, then the mixing part over mixing_m, then a probe.
/// Either length may be zero or negative.
///
/// The mixing part is one classical Runge-Kutta step. With a temperature set, half of the thermal
/// phase over mixing_m is applied before that step and half after, both with the rise at z_m.
///
/// With filters, which are near 1, a step of length h takes them only three times:
///   S = input A;   u = (input output - 1) N(S + h N(S) / 3),  with g at h / 3;   A += output P,
/// where P is one such step of  dP/dz = N(S + u z + P)  from zero.
struct Stage {
    double linear_m = 0;
    double mixing_m = 0;
    double z_m = 0;  ///< The middle of the mixing interval.
    /// For each coupling, g at the start, middle and end of the interval. In a uniform crystal
    /// g = exp(i dk z); a grating that varies along z changes its size and phase.
    Span<const Complex> g{};
    /// Flags of `probe`. Spectra are those that this stage's linear part sees, so they may be asked
    /// for only where linear_m is not zero; all else is taken after the mixing.
    std::uint32_t probe = 0;
};

/// The host's ear. Call it only from the thread that called the Propagator.
///
/// A backend that queues its work may count a stage as done once it is queued, and tell of its
/// probe or its divergence up to 16 stages later, but always before advance() returns Status::ok.
class Observer {
public:
    /// Call it about once a stage. Zero asks to stop: return Status::cancelled.
    virtual std::int32_t progress(std::uint64_t stages_done) = 0;
    /// One Profile for each field, in the order of the stages. measure() gives stage 0.
    virtual void probed(std::uint64_t stage, Records<Profile> profiles) = 0;
    /// The fields were found not to be finite at this stage. Call it, then return Status::failed.
    virtual void diverged(std::uint64_t stage) = 0;

protected:
    ~Observer() = default;
};

/// A rise in temperature on the optical grid: linear between planes, constant past the ends.
struct TemperatureMap {
    std::uint64_t size = sizeof(TemperatureMap);
    Span<const double> z_m{};     ///< Ascending. Empty means no rise.
    Span<const double> rise_K{};  ///< [z][y][x]
};

/// The fields of one Problem. One thread at a time uses it; several may run side by side.
class Propagator : public Component {
public:
    /// Makes every field and Profile::absorbed zero, as they are when created.
    virtual Status clear(Error& error) = 0;
    /// Sets whole slices of one field, from first_slice on. In V/m.
    virtual Status write(std::uint32_t field, std::uint64_t first_slice, Span<const Complex> values,
                         Error& error) = 0;
    virtual Status read(std::uint32_t field, std::uint64_t first_slice, Span<Complex> values,
                        Error& error) = 0;
    /// Copies the map, and uses it until it is set again.
    virtual Status set_temperature(const TemperatureMap& map, Error& error) = 0;
    /// Runs the stages in order. If it does not return Status::ok, the fields are undefined.
    virtual Status advance(Records<Stage> stages, Observer& observer, Error& error) = 0;
    /// Probes the fields as they are, and leaves them unchanged.
    virtual Status measure(std::uint32_t probe, Observer& observer, Error& error) = 0;

protected:
    ~Propagator() = default;
};

/// What a Problem would take. The host owns it; the backend fills the members that it knows.
struct Cost {
    std::uint64_t size = sizeof(Cost);
    double host_bytes = 0;
    double device_bytes = 0;  ///< Zero for a backend with no memory of its own.
    double device_free_bytes = 0;
    double seconds_per_stage = unknown;        ///< A rough guess.
    Precision precision = Precision::float64;  ///< What it would compute in.
};

/// Any thread may call it, and several at once.
class Backend : public Component {
public:
    static constexpr Kind kind = Kind::backend;

    /// The flags of `feature` that it has.
    virtual std::uint64_t features() = 0;
    /// Must not allocate the fields, nor read any table of a Field: the grid may be absurd.
    virtual Status estimate(const Problem& problem, Cost& cost, Error& error) = 0;
    /// Copies what it needs from the problem. The host destroys the propagator.
    virtual Status create(const Problem& problem, Propagator** created, Error& error) = 0;

protected:
    ~Backend() = default;
};

}  // namespace triwave::plugin
