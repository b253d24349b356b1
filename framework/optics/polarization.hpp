// The letters by which users name eigenwaves.
#pragma once

#include <optional>

#include "optics/eigenwave.hpp"

namespace triwave {

/// The axes normal to the principal planes that hold the direction: two if it is itself an axis.
std::vector<std::size_t> plane_normals(const Direction& direction);

/// The usual letters of the waves along a direction: n; o and e; two axes; or s and f.
std::string usual_letters(const Material& material, const Direction& direction);

/// Empty if the letter, in either case, names no eigenwave along this direction. Along an axis of
/// a biaxial crystal, o and e mean something only with the `normal` of the plane that is meant.
std::optional<Mode> mode_named(const Material& material, const Direction& direction, char letter,
                               std::optional<std::size_t> normal = {});

/// The one letter by which results name this wave.
char letter_of(const Material& material, const Direction& direction, const Mode& mode,
               const Vector& principal);

/// The end of a message about a polarization that mode_named refuses.
std::string polarization_advice(const Material& material, const Direction& direction,
                                const std::string& given);

}  // namespace triwave
