// A config as an instrument on a table: parts that can be added to it, and its parts in a row.
#pragma once

#include <memory>

#include "api/config.hpp"

namespace triwave {

/// A crystal that could follow a stage, and take light from it.
struct NextCrystal {
    std::string label;  ///< Such as "Sum of the fundamental and the harmonic".
    std::string name;   ///< Of its stage.
    std::string process;
    std::vector<std::pair<std::string, std::string>>
        waves{};  ///< Each of its own, with its source.
};

/// What a later stage can take from this one: its waves, and each polarization of one that has two.
std::vector<std::string> waves_leaving(const Json& config, std::size_t stage, Registry& registry);

/// Empty if the stage names no process that can be used.
std::vector<NextCrystal> next_crystals(const Json& config, std::size_t stage, Registry& registry);
/// Adds it behind `stage`, in the first of a few usual crystals that can be phase matched.
/// Returns its index.
std::size_t add_crystal(Json& config, std::size_t stage, const NextCrystal& next,
                        Registry& registry);

/// The config of one stage, with mirrors to start from: a stable bow-tie ring, or flat mirrors for
/// a plane wave or a long pulse. An amplifier becomes an oscillator, and loses its seed.
Json with_cavity(Json stage, Registry& registry);

/// The kinds of element that a path may have, each with a label and the JSON of an example.
std::vector<std::pair<std::string, std::string>> path_elements();

struct BeamSection {
    std::string wave;
    std::vector<double> radii_m;  ///< In x, at even steps from one end of the part to the other.
};

struct Part {
    enum class Kind { space, crystal, mirror, lens, plate, return_path };
    Kind kind = Kind::space;
    std::size_t stage = 0;
    std::string key{};  ///< Within its stage. Empty for a space that no key sets.
    std::string label{};
    double length_m = 0;
    double power_per_m = 0;  ///< Of a lens or a mirror: one over its focal length.
    std::vector<BeamSection> beams{};
    /// Where waves take different ways, each way is a lane. The parts of one lane come together in
    /// the list, and those of lane 0 first.
    std::size_t lane = 0;
    std::size_t lanes = 1;
};

/// In the order of the light. `description` is the JSON of Simulation::describe(), or null for a
/// config that has faults, whose parts then have no beams. The radii are those of Gaussian beams
/// that pass the same optics, so mixing, heat and apertures do not change them.
std::vector<Part> parts_of(const Json& config, const Json& description);

}  // namespace triwave
