// A long pulse from a laser with many longitudinal modes.
#pragma once

#include <cstdint>

#include "light/pulse.hpp"

namespace triwave {

/// The envelope times a comb of modes with a Gaussian spectrum and random phases. The comb is so
/// dense that its beats never repeat within the pulse. The energy is the envelope's, and the same
/// seed gives the same light on any grid. Throws InputError, which names no key.
Pulse multimode_pulse(const Pulse& envelope, double linewidth_Hz, std::uint64_t seed);

}  // namespace triwave
