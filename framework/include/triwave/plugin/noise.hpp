// Vacuum noise: the numbers that a seed stands for, and how a backend may make them itself.
#pragma once

#include <cmath>
#include <numbers>

#include "triwave/plugin/abi.hpp"

#ifdef __CUDACC__
#define TRIWAVE_ANY_PROCESSOR __host__ __device__ inline
#else
#define TRIWAVE_ANY_PROCESSOR inline
#endif

namespace triwave::plugin {

struct RandomBits {
    std::uint32_t word[4];
};

/// Philox4x32-10 of Salmon, Moraes, Dror and Shaw, Proc. SC11 (2011). Each counter gives its own
/// bits, so the noise does not depend on which thread makes it.
TRIWAVE_ANY_PROCESSOR RandomBits philox(RandomBits counter, std::uint64_t key) {
    auto low_key = static_cast<std::uint32_t>(key);
    auto high_key = static_cast<std::uint32_t>(key >> 32U);
    for (int round = 0; round < 10; ++round, low_key += 0x9E3779B9, high_key += 0xBB67AE85) {
        const std::uint64_t first = std::uint64_t{0xD2511F53} * counter.word[0];
        const std::uint64_t second = std::uint64_t{0xCD9E8D57} * counter.word[2];
        counter = {{static_cast<std::uint32_t>(second >> 32U) ^ counter.word[1] ^ low_key,
                    static_cast<std::uint32_t>(second),
                    static_cast<std::uint32_t>(first >> 32U) ^ counter.word[3] ^ high_key,
                    static_cast<std::uint32_t>(first)}};
    }
    return counter;
}

/// Independent complex Gaussian numbers, one for each sample of a field.
struct WhiteNoise {
    std::uint64_t seed = 0;
    std::uint32_t field = 0;
    std::uint32_t stage = 0;  ///< The crystal's place in a set-up.
    double variance = 0;      ///< The mean of |A|^2, in (V/m)^2.

    /// By the Box-Muller method. Samples are counted in the order [t][y][x].
    template <class Real = double>
    [[nodiscard]] TRIWAVE_ANY_PROCESSOR Complex at(std::uint64_t sample) const {
        const RandomBits bits = philox({{static_cast<std::uint32_t>(sample),
                                         static_cast<std::uint32_t>(sample >> 32U), field, stage}},
                                       seed);
        const double size = std::sqrt(static_cast<Real>(-variance) *
                                      std::log(static_cast<Real>((bits.word[0] + 0.5) * 0x1p-32)));
        const auto angle = static_cast<float>(2 * std::numbers::pi * 0x1p-32 * bits.word[1]);
        return {size * std::cos(angle), size * std::sin(angle)};
    }
};

/// An extension of a Propagator whose fields are far from the host. Without it, the host makes the
/// noise and writes it.
class NoiseMaker {
public:
    static constexpr const char* id = "triwave.noise.1";

    /// Adds the noise to its field. Unless `filter` is empty, the noise's spectrum is first
    /// multiplied by it, bin by bin of the time axis.
    virtual Status add_noise(const WhiteNoise& noise, Span<const double> filter, Error& error) = 0;

protected:
    ~NoiseMaker() = default;
};

}  // namespace triwave::plugin
