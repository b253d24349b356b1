// A process names the waves and says which of them are coupled. It holds no numerics.
#pragma once

#include "triwave/plugin/entry.hpp"

namespace triwave::plugin {

namespace role {
/// The config must give it a strength, and efficiency is measured against it.
inline constexpr std::uint32_t driving = 1;
/// It feels no coupling: the undepleted approximation.
inline constexpr std::uint32_t undepleted = 2;
/// It starts with vacuum noise, unless the config says otherwise.
inline constexpr std::uint32_t vacuum = 4;
}  // namespace role

struct ProcessWave {
    Text name{};             ///< Its key under `waves`.
    std::uint32_t role = 0;  ///< Flags of `role`.
    Text help{};
};

/// Waves a, b and c, as indices, with w_c = w_a + w_b. The host finds missing wavelengths from it.
///
/// With a == b the wave mixes with itself. If the crystal then wants two polarizations (type II),
/// the host splits the wave into two fields.
struct Triad {
    std::uint32_t a = 0;
    std::uint32_t b = 0;
    std::uint32_t c = 0;
    /// Not zero: where nothing tells wave b from wave a, and b has no input of its own, the two
    /// are one field, under a's name.
    std::uint32_t may_merge = 0;
};

struct ProcessLayout {
    std::uint64_t size = sizeof(ProcessLayout);
    Records<ProcessWave> waves{};
    Records<Triad> triads{};  ///< The crystal is cut for the first.
    std::uint32_t frame = 0;  ///< The wave whose group velocity is the default time frame.
};

class Process : public Component {
public:
    static constexpr Kind kind = Kind::process;

    /// Any thread. The layout and its views live as long as this object.
    virtual const ProcessLayout* layout() = 0;

protected:
    ~Process() = default;
};

}  // namespace triwave::plugin
