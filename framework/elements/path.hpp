// The elements of a path, as they act on light.
#pragma once

#include "config/path.hpp"
#include "core/remark.hpp"
#include "light/light.hpp"
#include "loading/registry.hpp"

namespace triwave {

/// What a path has to say about the light that it carried.
struct PathLog {
    std::vector<std::string> notes{};
    Remarks warnings{};
    std::optional<double> best_gdd_s2{};
};

/// The light at the end of the path. Throws InputError, with the element's key.
Light through(Light light, const Path& path, Registry& registry, PathLog& log);

/// The amplitude that each cell of a slice passes, behind a round hole on the axis.
std::vector<double> aperture_mask(const Grid& grid, double radius_m);

}  // namespace triwave
