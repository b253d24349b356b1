#include "setup/wavelengths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace triwave {
namespace {

/// People round wavelengths to three or four digits.
constexpr double rounding = 2e-3;

/// The wavelength that the triad's other waves demand of `wave`, or 0 while one is unknown.
double demanded(const Config& config, const plugin::Triad& triad, std::uint32_t wave,
                const std::vector<double>& wavelengths) {
    const double a = wavelengths[triad.a];
    const double b = wavelengths[triad.b];
    const double c = wavelengths[triad.c];
    if (triad.a == triad.b) {
        return wave == triad.c ? a / 2 : 2 * c;
    }
    if (wave == triad.c) {
        return a > 0 && b > 0 ? a * b / (a + b) : 0;
    }
    const std::uint32_t twin = wave == triad.a ? triad.b : triad.a;
    const double other = wavelengths[twin];
    if (other == 0 || c == 0) {
        return 0;
    }
    if (other <= c) {
        throw InputError(fmt::format("waves.{}.wavelength", config.waves[twin].name),
                         fmt::format("{:.6g} nm must be longer than the {:.6g} nm of the {}",
                                     other * 1e9, c * 1e9, config.waves[triad.c].name));
    }
    return std::abs(other / c - 2) < 1e-9 ? other : other * c / (other - c);
}

/// The wave whose wavelength gives way when all three are known: one that nobody shines in.
/// It is none that an earlier triad has settled.
std::uint32_t follower(const Config& config, const plugin::Triad& triad,
                       const std::vector<bool>& settled) {
    for (const std::uint32_t wave : {triad.b, triad.a, triad.c}) {
        if (!config.waves[wave].has_strength() && !settled[wave]) {
            return wave;
        }
    }
    const bool drives = (config.waves[triad.b].role & plugin::role::driving) != 0;
    return drives || settled[triad.b] ? triad.c : triad.b;
}

}  // namespace

std::vector<double> conserved_wavelengths(const Config& config, std::vector<double> wavelengths) {
    for (std::size_t round = 0; round < config.triads.size(); ++round) {
        for (const plugin::Triad& triad : config.triads) {
            for (const std::uint32_t wave : {triad.a, triad.b, triad.c}) {
                if (wavelengths[wave] == 0) {
                    wavelengths[wave] = demanded(config, triad, wave, wavelengths);
                }
            }
        }
    }
    // Name a driving wave first: with it known, the rest may follow.
    for (const std::uint32_t role : {plugin::role::driving, 0U}) {
        for (std::size_t i = 0; i < wavelengths.size(); ++i) {
            if (wavelengths[i] == 0 && (config.waves[i].role & role) == role) {
                throw InputError(fmt::format("waves.{}.wavelength", config.waves[i].name),
                                 "it is missing, and does not follow from the others. "
                                 "Give one, with a unit such as \"nm\"");
            }
        }
    }
    std::vector<bool> settled(wavelengths.size());
    for (const plugin::Triad& triad : config.triads) {
        const std::uint32_t wave = follower(config, triad, settled);
        settled[triad.a] = settled[triad.b] = settled[triad.c] = true;
        const double exact = demanded(config, triad, wave, wavelengths);
        if (!(std::abs(wavelengths[wave] / exact - 1) < rounding)) {
            throw InputError(
                fmt::format("waves.{}.wavelength", config.waves[wave].name),
                fmt::format("{:.6g} nm does not conserve energy. The other waves make it "
                            "{:.6g} nm; leave it out to get that",
                            wavelengths[wave] * 1e9, exact * 1e9));
        }
        wavelengths[wave] = exact;
    }
    return wavelengths;
}

}  // namespace triwave
