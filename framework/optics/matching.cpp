#include "optics/matching.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "core/text.hpp"
#include "optics/grating.hpp"
#include "optics/nonlinearity.hpp"
#include "optics/polarization.hpp"
#include "optics/roots.hpp"

namespace triwave {
namespace {

using plugin::OpticalClass;
using Modes = std::array<Mode, 3>;

constexpr double right_angle = pi / 2;

/// A direction to try, or an arc of them if one angle is free.
struct Orientation {
    enum class Free { none, theta, phi };
    double theta = 0;
    double phi = 0;
    Free free = Free::none;
    bool best_azimuth = false;

    /// A direction that has only the symmetry of the whole arc.
    [[nodiscard]] Direction typical() const {
        return {free == Free::theta ? 1 : theta, free == Free::phi ? 1 : phi};
    }
};

bool asks_for(const CutRequest& request, std::string_view letter) {
    return std::any_of(request.polarization.begin(), request.polarization.end(),
                       [letter](const std::string& given) { return lower_case(given) == letter; });
}

std::vector<Orientation> orientations(const Material& material, const CutRequest& request) {
    using Free = Orientation::Free;
    const std::optional<double> theta = request.theta_rad.value;
    const std::optional<double> phi = request.phi_rad.value;
    const Free free = request.theta_rad.automatic ? Free::theta : Free::none;
    if (request.phi_rad.automatic) {
        return {{theta.value_or(right_angle), 0, Free::phi}};
    }
    if (request.poling_period_m.automatic || request.poling_period_m.value.value_or(0) > 0 ||
        material.is(OpticalClass::isotropic)) {
        const auto [usual_theta, usual_phi] = grating_direction(material);
        return {{theta.value_or(usual_theta), phi.value_or(usual_phi), free}};
    }
    const bool uniaxial = material.is(OpticalClass::uniaxial);
    if (!theta && free == Free::none && !request.temperature_K.automatic && !request.noncritical &&
        (uniaxial || !phi)) {
        throw InputError(
            "crystal.theta",
            fmt::format("say how {} is cut. Write \"theta\": \"auto\" for the phase-matching "
                        "angle, or an angle such as \"30 deg\"; for a poled crystal, write "
                        "\"poling_period\": "
                        "\"auto\" or a period",
                        material.id()));
    }
    if (uniaxial) {
        const bool x = asks_for(request, "x");
        return {{theta.value_or(right_angle), phi.value_or(x ? right_angle : 0), free,
                 !phi && !x && !asks_for(request, "y")}};
    }
    if (free == Free::theta && !phi) {
        return {{0, 0, free}, {0, right_angle, free}, {right_angle, 0, Free::phi}};
    }
    if (!theta && !phi) {
        return {{right_angle, 0}, {right_angle, right_angle}, {0, 0}};
    }
    return {{theta.value_or(right_angle), phi.value_or(0), free}};
}

class Search {
public:
    Search(const Material& material, const CutRequest& request)
        : material_(material), request_(request), tensor_(material) {
        const plugin::Range fitted = material.fitted_temperatures_K(all_axes);
        result_.searched_K = {std::max(1.0, std::fmin(fitted.low, zero_celsius) - 50),
                              std::fmax(fitted.high, zero_celsius + 300) + 50};
    }

    Matches run() {
        for (const Orientation& orientation : orientations(material_, request_)) {
            if (request_.plane_normal && orientation.typical().k[*request_.plane_normal] != 0) {
                continue;
            }
            for (const Modes& modes : choices(orientation.typical())) {
                solve(orientation, modes);
            }
        }
        if (!tried_) {
            throw InputError(refusal_);
        }
        // Selection rather than a sort: of two that differ only by rounding, the earlier leads.
        for (auto first = result_.found.begin(); first != result_.found.end(); ++first) {
            auto best = first;
            for (auto other = first; other != result_.found.end(); ++other) {
                best = merit(*other) > merit(*best) * (1 + 1e-6) ? other : best;
            }
            std::rotate(first, best, best + 1);
        }
        return result_;
    }

private:
    [[nodiscard]] double merit(const Match& match) const {
        constexpr double negligible_m_per_V = 1e-20;
        constexpr double acceptance_per_m = 500;  // That of a crystal of a few millimetres.
        const bool extrapolated =
            request_.temperature_K.automatic &&
            outside(match.temperature_K, material_.fitted_temperatures_K(all_axes));
        // The field that the mixing can build up goes as d / dk.
        return (match.d_m_per_V + negligible_m_per_V) * (extrapolated ? 0.5 : 1) /
               std::hypot(match.delta_k_per_m, acceptance_per_m);
    }

    const std::array<Vector, 3>& principal(double temperature_K) {
        const auto [entry, fresh] = principal_.try_emplace(temperature_K);
        if (fresh) {
            const std::vector<Vector> n = material_.indices(request_.wavelength_m, temperature_K);
            entry->second = {n[0], n[1], n[2]};
        }
        return entry->second;
    }

    /// The eigenwaves that one wave may be.
    std::vector<Mode> options(std::size_t wave, const Direction& direction,
                              std::optional<std::size_t> normal) {
        const std::string& given = request_.polarization[wave];
        std::string letters = given.empty() ? usual_letters(material_, direction) : given;
        if (given.empty() && !tensor_.known() && request_.poling_period_m.automatic) {
            std::reverse(letters.begin(), letters.end());  // With no d to go by, Z is the guess.
        }
        std::vector<Mode> modes;
        for (const char letter : letters) {
            const std::optional<Mode> mode = mode_named(material_, direction, letter, normal);
            if (!mode || given.size() > 1) {
                refusal_ = InputError(wave_key(request_, wave) + ".polarization",
                                      polarization_advice(material_, direction, given));
            } else if ((axes_felt(direction, *mode) & ~material_.info().axes) != 0) {
                refusal_ = InputError(
                    "crystal.material",
                    fmt::format("{} lacks an index that the \"{}\" wave needs along this "
                                "direction. Choose another formula set",
                                material_.id(), letter));
            } else {
                modes.push_back(*mode);
            }
        }
        return modes;
    }

    std::vector<Modes> choices(const Direction& direction) {
        // An axis lies in two principal planes, and o and e may refer to either.
        std::vector<std::optional<std::size_t>> planes(1, request_.plane_normal);
        const std::vector<std::size_t> normals = plane_normals(direction);
        if (material_.is(OpticalClass::biaxial) && normals.size() == 2 && !request_.plane_normal &&
            (asks_for(request_, "o") || asks_for(request_, "e"))) {
            planes = {normals[1], normals[0]};
        }
        const bool twins = request_.polarization[0].empty() && request_.polarization[1].empty() &&
                           std::abs(request_.wavelength_m[0] / request_.wavelength_m[1] - 1) < 1e-9;
        std::vector<Modes> all;
        for (const std::optional<std::size_t> normal : planes) {
            const std::array each = {options(0, direction, normal), options(1, direction, normal),
                                     options(2, direction, normal)};
            for (std::size_t a = 0; a < each[0].size(); ++a) {
                for (std::size_t b = twins ? a : 0; b < each[1].size(); ++b) {
                    for (const Mode& c : each[2]) {
                        all.push_back({each[0][a], each[1][b], c});
                    }
                }
            }
        }
        return all;
    }

    double bare(const Match& match, const Direction& direction, const Modes& modes) {
        const std::array<Vector, 3>& n = principal(match.temperature_K);
        return bare_mismatch(
                   {eigen_index(n[0], direction, modes[0]), eigen_index(n[1], direction, modes[1]),
                    eigen_index(n[2], direction, modes[2])},
                   request_.wavelength_m) +
               angular(n, direction, modes);
    }

    [[nodiscard]] bool tilted() const {
        return std::ranges::any_of(request_.aims,
                                   [](const auto& aim) { return aim && aim->tilted(); });
    }

    [[nodiscard]] std::array<WaveSurface, 3> surfaces(const std::array<Vector, 3>& n,
                                                      const Direction& direction,
                                                      const Modes& modes) const {
        const auto drift = [&](std::size_t j) {
            return eigenwave(n[j], direction, modes[j]).drift;
        };
        const Frame frame = rolled(frame_of(direction, std::array{drift(0), drift(1), drift(2)},
                                            material_.is(OpticalClass::uniaxial)),
                                   request_.roll_quarters);
        const auto surface = [&](std::size_t j) {
            return WaveSurface(n[j], direction, modes[j], frame, two_pi / request_.wavelength_m[j]);
        };
        return {surface(0), surface(1), surface(2)};
    }

    /// What the waves' aims add to the mismatch.
    [[nodiscard]] double angular(const std::array<Vector, 3>& n, const Direction& direction,
                                 const Modes& modes) const {
        if (!tilted()) {
            return 0;
        }
        const std::array<WaveSurface, 3> own = surfaces(n, direction, modes);
        return angular_mismatch_per_m(own, aimed_triad(own, request_.aims, request_.wavelength_m));
    }

    /// |K| times the period as made.
    [[nodiscard]] double grating_phase(const Match& match, const Direction& direction) const {
        return two_pi * request_.poling_order /
               expansion(material_, direction, match.temperature_K).value_or(1);
    }

    /// dk, but for a sign that keeps it continuous.
    double mismatch(const Match& match, const Modes& modes) {
        const Direction direction(match.theta_rad, match.phi_rad);
        const double dk = bare(match, direction, modes);
        return match.poling_period_m > 0
                   ? std::abs(dk) - grating_phase(match, direction) / match.poling_period_m
                   : dk;
    }

    void solve(const Orientation& orientation, const Modes& modes) {
        tried_ = true;
        Match match{orientation.theta, orientation.phi,
                    request_.temperature_K.value.value_or(room_temperature_K),
                    request_.poling_period_m.value.value_or(0)};
        if (request_.poling_period_m.automatic) {
            const Direction direction(match.theta_rad, match.phi_rad);
            match.poling_period_m =
                grating_phase(match, direction) / std::abs(bare(match, direction, modes));
        }
        double* free = nullptr;
        std::array<double, 2> span = {0, right_angle};
        if (orientation.free != Orientation::Free::none) {
            free = orientation.free == Orientation::Free::theta ? &match.theta_rad : &match.phi_rad;
        } else if (request_.temperature_K.automatic) {
            free = &match.temperature_K;
            span = result_.searched_K;
        }
        if (free == nullptr) {
            if (std::isfinite(match.poling_period_m) && std::isfinite(mismatch(match, modes))) {
                result_.found.push_back(completed(match, orientation, modes));
            }
            return;
        }
        Roots roots = find_roots(
            [&](double value) {
                *free = value;
                return mismatch(match, modes);
            },
            span[0], span[1], 45);
        if (request_.temperature_K.automatic) {
            std::sort(roots.at.begin(), roots.at.end(), [](double a, double b) {
                return std::abs(a - room_temperature_K) < std::abs(b - room_temperature_K);
            });
        }
        for (const double root : roots.at) {
            *free = root;
            result_.found.push_back(completed(match, orientation, modes));
        }
        if (roots.at.empty() &&
            roots.miss < (result_.nearest ? std::abs(result_.nearest->delta_k_per_m) : HUGE_VAL)) {
            *free = roots.nearest;
            result_.nearest = completed(match, orientation, modes);
        }
    }

    /// Among the directions with the same indices that the request allows, takes that of the
    /// largest d_eff, and names the waves there.
    Match completed(Match match, const Orientation& orientation, const Modes& modes) {
        const std::array<Vector, 3>& n = principal(match.temperature_K);
        Nonlinearity tensor = tensor_;
        if (request_.miller_scaling) {
            tensor.scale_by_miller(material_, n, match.temperature_K);
        }
        const auto strength = [&](double theta, double phi) {
            const Direction direction(theta, phi);
            return tensor.effective({eigenwave(n[0], direction, modes[0]).field,
                                     eigenwave(n[1], direction, modes[1]).field,
                                     eigenwave(n[2], direction, modes[2]).field});
        };
        const double theta = match.theta_rad;
        const double phi = match.phi_rad;
        std::vector<std::array<double, 2>> images;
        if (orientation.best_azimuth) {
            images = {{theta, best_angle([&](double at) { return strength(theta, at); })}};
        } else if (orientation.free == Orientation::Free::phi) {
            images = {{theta, pi - phi}, {theta, pi + phi}, {theta, two_pi - phi}};
        } else if (orientation.free == Orientation::Free::theta &&
                   material_.is(OpticalClass::biaxial)) {
            images = {{pi - theta, phi}};
        }
        match.d_m_per_V = strength(theta, phi);
        for (const auto& [image_theta, image_phi] : images) {
            if (const double d = strength(image_theta, image_phi);
                d > match.d_m_per_V * (1 + 1e-9)) {
                match.theta_rad = image_theta;
                match.phi_rad = image_phi;
                match.d_m_per_V = d;
            }
        }
        const Direction direction(match.theta_rad, match.phi_rad);
        // A formula set that lacks an index cannot tell the sheets apart off its axis.
        if (tilted() && !material_.is(OpticalClass::isotropic) &&
            material_.info().axes == all_axes) {
            const std::array<WaveSurface, 3> own = surfaces(n, direction, modes);
            const std::array<Transverse, 3> across =
                aimed_triad(own, request_.aims, request_.wavelength_m);
            match.d_m_per_V = tensor.effective(
                {own[0].field(across[0]), own[1].field(across[1]), own[2].field(across[2])});
        }
        for (std::size_t wave = 0; wave < 3; ++wave) {
            match.letters += letter_of(material_, direction, modes[wave], n[wave]);
        }
        match.delta_k_per_m = mismatch(match, modes);
        if (match.poling_period_m > 0 && bare(match, direction, modes) < 0) {
            match.delta_k_per_m = -match.delta_k_per_m;
        }
        return match;
    }

    const Material& material_;
    const CutRequest& request_;
    Nonlinearity tensor_;
    std::map<double, std::array<Vector, 3>> principal_;  // By temperature: all choices share them.
    Matches result_;
    bool tried_ = false;
    InputError refusal_{"crystal.theta",
                        "the direction does not lie in the plane that is asked for"};
};

void check_automatic(const Material& material, const CutRequest& request) {
    const std::array<std::pair<const char*, Adjustable>, 4> settings = {
        {{"theta", request.theta_rad},
         {"phi", request.phi_rad},
         {"temperature", request.temperature_K},
         {"poling_period", request.poling_period_m}}};
    const char* automatic = nullptr;
    for (const auto& [key, setting] : settings) {
        if (setting.automatic && automatic != nullptr) {
            throw InputError(
                fmt::format("crystal.{}", key),
                fmt::format("only one value can be \"auto\", and {} already is", automatic));
        }
        automatic = setting.automatic ? key : automatic;
    }
    if (material.is(OpticalClass::isotropic) &&
        (request.theta_rad.automatic || request.phi_rad.automatic)) {
        throw InputError(
            fmt::format("crystal.{}", request.theta_rad.automatic ? "theta" : "phi"),
            fmt::format("{} is isotropic, so no angle phase-matches. Write \"poling_period\": "
                        "\"auto\" instead",
                        material.id()));
    }
    if (material.is(OpticalClass::uniaxial) && request.phi_rad.automatic) {
        throw InputError(
            "crystal.phi",
            fmt::format("{} is uniaxial, so phi does not change the mismatch. Leave it out to get "
                        "the largest d_eff, and write \"theta\": \"auto\"",
                        material.id()));
    }
    if (request.temperature_K.automatic && !material.has(plugin::trait::temperature_term)) {
        throw InputError("crystal.temperature",
                         fmt::format("the formulas of {} have no temperature term, so it cannot be "
                                     "\"auto\"{}",
                                     material.id(), heatable_advice(material)));
    }
}

}  // namespace

Matches find_matches(const Material& material, const CutRequest& request) {
    check_automatic(material, request);
    return Search(material, request).run();
}

double bare_mismatch(const std::array<double, 3>& index,
                     const std::array<double, 3>& wavelength_m) {
    return two_pi *
           (index[2] / wavelength_m[2] - index[0] / wavelength_m[0] - index[1] / wavelength_m[1]);
}

std::string wave_key(const CutRequest& request, std::size_t wave) {
    const std::string& name = request.name[wave];
    return "waves." + (name.empty() ? std::to_string(wave + 1) : name);
}

}  // namespace triwave
