#include "optics/polarization.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"
#include "optics/nonlinearity.hpp"
#include "optics/roots.hpp"

namespace triwave {
namespace {

using plugin::OpticalClass;

constexpr Mode ordinary{.along_phi = 1};
constexpr Mode extraordinary{.along_theta = 1};

Mode along_axis(const Direction& direction, std::size_t axis) {
    return {.along_theta = direction.along_theta[axis], .along_phi = direction.along_phi[axis]};
}

/// In an isotropic crystal: the polarization, common to all waves, with the largest d_eff.
Mode strongest(const Material& material, const Direction& direction) {
    const Nonlinearity tensor(material);
    const auto at = [](double angle) {
        return Mode{.along_theta = std::cos(angle), .along_phi = std::sin(angle)};
    };
    return at(best_angle([&](double angle) {
        const Vector field = eigenwave({1, 1, 1}, direction, at(angle)).field;
        return tensor.effective({field, field, field});
    }));
}

}  // namespace

std::vector<std::size_t> plane_normals(const Direction& direction) {
    std::vector<std::size_t> normals;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (direction.k[axis] == 0) {
            normals.push_back(axis);
        }
    }
    return normals;
}

std::string usual_letters(const Material& material, const Direction& direction) {
    if (!material.is(OpticalClass::biaxial)) {
        return material.is(OpticalClass::uniaxial) ? "oe" : "n";
    }
    const std::vector<std::size_t> normals = plane_normals(direction);
    if (normals.size() == 2) {
        return {"XYZ"[normals[0]], "XYZ"[normals[1]]};
    }
    return normals.empty() ? "sf" : "oe";
}

std::optional<Mode> mode_named(const Material& material, const Direction& direction, char letter,
                               std::optional<std::size_t> normal) {
    letter = lower_case({&letter, 1}).front();
    const bool isotropic = material.is(OpticalClass::isotropic);
    if (letter >= 'x' && letter <= 'z' && direction.k[letter - 'x'] == 0) {
        return along_axis(direction, letter - 'x');
    }
    if (letter == 'n' && isotropic) {
        return strongest(material, direction);
    }
    if ((letter == 's' || letter == 'f') && !isotropic) {
        return Mode{letter == 's' ? Mode::Kind::slow : Mode::Kind::fast};
    }
    if (letter != 'o' && letter != 'e') {
        return std::nullopt;
    }
    if (!material.is(OpticalClass::biaxial)) {
        return letter == 'o' ? ordinary : extraordinary;
    }
    if (const std::vector<std::size_t> normals = plane_normals(direction); normals.size() == 1) {
        normal = normals.front();
    }
    if (!normal) {
        return std::nullopt;
    }
    const Mode o = along_axis(direction, *normal);
    return letter == 'o' ? o : Mode{.along_theta = -o.along_phi, .along_phi = o.along_theta};
}

char letter_of(const Material& material, const Direction& direction, const Mode& mode,
               const Vector& principal) {
    const Vector displacement = eigenwave(principal, direction, mode).displacement;
    const auto overlap = [&](char letter) {
        const std::optional<Mode> named = mode_named(material, direction, letter);
        return named ? std::abs(
                           dot(eigenwave(principal, direction, *named).displacement, displacement))
                     : 0;
    };
    std::string letters = usual_letters(material, direction);
    letters += material.is(OpticalClass::isotropic) ? "oeXY" : "";
    char best = letters.front();
    for (const char letter : letters.substr(1)) {
        best = overlap(letter) > overlap(best) + 1e-12 ? letter : best;
    }
    return best;
}

std::string polarization_advice(const Material& material, const Direction& direction,
                                const std::string& given) {
    std::vector<std::string> letters;
    for (const char letter : std::string_view("noesfXYZ")) {
        if (mode_named(material, direction, letter)) {
            letters.emplace_back(1, letter);
        }
    }
    return fmt::format("\"{}\" names no wave of {} along this direction. Write one of {}", given,
                       material.id(), joined(letters));
}

}  // namespace triwave
