// Reads the elements of a path, and the section that brings light from elsewhere.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "config/section.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

/// The keys that may stand together in one element. The first of each group names the group.
const std::vector<std::vector<std::string>> key_groups = {{"space"},
                                                          {"lens", "lens_x", "lens_y"},
                                                          {"mirror", "angle"},
                                                          {"material", "thickness", "axis"},
                                                          {"gdd", "tod", "fod", "delay", "phase"},
                                                          {"transmission"},
                                                          {"aperture"},
                                                          {"bandpass"},
                                                          {"polarization"}};

/// The name of the element's group, and its first key that was given.
std::pair<std::string, std::string> group_of(const Section& keys) {
    std::pair<std::string, std::string> found;
    for (const std::vector<std::string>& group : key_groups) {
        const auto given =
            std::ranges::find_if(group, [&](const std::string& key) { return keys[key].given; });
        if (given == group.end()) {
            continue;
        }
        if (!found.first.empty()) {
            refuse_key(keys.key(*given),
                       fmt::format("cannot share an element with {}, since their order matters. "
                                   "Give each its own {{ }}.",
                                   found.second));
        }
        found = {group[0], *given};
    }
    if (found.first.empty()) {
        refuse_key(keys.path, R"(is empty. Give an element, like {"space": "50 mm"}.)");
    }
    return found;
}

std::optional<double> curvature_length(const Section& keys, const char* name) {
    if (keys.optional(name) == 0.0) {
        refuse_key(keys.key(name), "cannot be 0. For a flat surface or no lens, leave it out.");
    }
    return keys.optional(name);
}

void require(const Section& keys, const char* name, const char* example) {
    if (!keys[name].given) {
        refuse_key(keys.key(name), fmt::format("is missing. Give it, like \"{}\".", example));
    }
}

ThinLens read_lens(const Section& keys) {
    if (const std::optional<double> both = curvature_length(keys, "lens")) {
        keys.forbid({"lens_x", "lens_y"}, "cannot be given with lens. Keep one of them.");
        return {{both, both}};
    }
    return {{curvature_length(keys, "lens_x"), curvature_length(keys, "lens_y")}};
}

Bandpass read_bandpass(const Section& keys) {
    const std::vector<double>& edges = keys["bandpass"].numbers;
    if (edges.size() != 2 || edges[0] == edges[1]) {
        refuse_key(keys.key("bandpass"),
                   R"(must be the two ends of the band, like ["790 nm", "810 nm"].)");
    }
    return {std::min(edges[0], edges[1]), std::max(edges[0], edges[1])};
}

PathElement read_element(const Section& keys) {
    const auto [group, first] = group_of(keys);
    const auto number = [&](const char* name) { return keys.optional(name).value_or(0); };
    PathElement element{keys.key(first), FreeSpace{number("space")}};
    if (group == "lens") {
        element.optic = read_lens(keys);
    } else if (group == "mirror") {
        element.optic = read_mirror(keys, "mirror");
    } else if (group == "material") {
        require(keys, "material", "fused silica");
        require(keys, "thickness", "3 mm");
        element.optic = Slab{keys["material"].text, number("thickness"), keys["axis"].text};
    } else if (group == "gdd") {
        element.optic = SpectralPhase{number("phase"), number("delay"), number("gdd"),
                                      number("tod"),   number("fod"),   keys["gdd"].automatic};
    } else if (group == "transmission") {
        element.optic = Attenuator{number("transmission")};
    } else if (group == "aperture") {
        element.optic = Aperture{number("aperture")};
    } else if (group == "bandpass") {
        element.optic = read_bandpass(keys);
    } else if (group == "polarization") {
        element.optic = HalfWavePlate{number("polarization")};
    }
    return element;
}

}  // namespace

// The plane of incidence is that of x and z.
ThinLens read_mirror(const Section& keys, const char* radius) {
    require(keys, radius, "100 mm");
    const double focal_m = curvature_length(keys, radius).value() / 2;
    const double cosine = std::cos(keys.optional("angle").value_or(0));
    return {{focal_m * cosine, focal_m / cosine}};
}

Path read_path(const Section& list, bool may_seek_best) {
    Path path;
    const auto count = static_cast<std::size_t>(list.values.number(list.path).value_or(0));
    for (std::size_t i = 0; i < count; ++i) {
        path.push_back(read_element(list.under(std::to_string(i))));
        const auto* phase = std::get_if<SpectralPhase>(&path.back().optic);
        if (phase != nullptr && phase->best_gdd && !std::exchange(may_seek_best, false)) {
            refuse_key(path.back().key,
                       "can be \"best\" only once, and only in a wave's `after`. Give a number; a "
                       "run with it there reports the best one.");
        }
    }
    return path;
}

std::optional<ChainConfig> read_chain(const Section& keys, const std::string& own_name) {
    if (!keys.optional("transmission")) {  // It has a default wherever there is a section.
        return {};
    }
    if (!keys["file"].given && !keys["stage"].given) {
        refuse_key(keys.key("file"),
                   "is missing. Give a result.h5 or its folder; or name an earlier stage as "
                   "`stage`.");
    }
    ChainConfig chain{.file = keys["file"].given ? file_of(keys) : "",
                      .stage = keys["stage"].text,
                      .wave = keys["wave"].given ? keys["wave"].text : own_name};
    Path& path = chain.path;
    path.push_back({keys.key("transmission"), Attenuator{keys.number("transmission")}});
    path.push_back({keys.key("distance"), FreeSpace{keys.number("distance")}});
    if (const std::optional<double> focal_m = curvature_length(keys, "focal_length")) {
        path.push_back({keys.key("focal_length"), ThinLens{{focal_m, focal_m}}});
    }
    path.push_back({keys.key("distance_after"), FreeSpace{keys.number("distance_after")}});
    std::ranges::move(read_path(keys.under("path"), false), std::back_inserter(path));
    return chain;
}

}  // namespace triwave
