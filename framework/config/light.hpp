// The parts of a wave's config that describe its light.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>

#include "config/path.hpp"

namespace triwave {

/// waves.WAVE.spectrum
struct SpectrumConfig {
    std::filesystem::path file{};
    std::string unit{};   ///< Of the first column. Empty: the header's, or else nm.
    std::string scale{};  ///< "linear" or "dB". Empty: the header's, or else linear.
    /// Counted from 1. What is empty is found from the file.
    std::optional<std::size_t> intensity_column{};
    std::optional<std::size_t> phase_column{};  ///< 0 for none.
    std::optional<double> background{};         ///< In the file's own linear unit.
    std::optional<double> min_wavelength_m{};
    std::optional<double> max_wavelength_m{};
};

enum class PulseShape { gaussian, sech2, super_gaussian };

/// It has at most one of duration, the bandwidths and spectrum. With none the light is cw.
struct PulseConfig {
    std::optional<double> duration_s{};
    std::optional<double> bandwidth_m{};
    std::optional<double> bandwidth_Hz{};
    std::optional<SpectrumConfig> spectrum{};
    /// The FWHM of a multimode pulse's spectrum. At most one is given, and only with a duration.
    std::optional<double> linewidth_m{};
    std::optional<double> linewidth_Hz{};
    PulseShape shape = PulseShape::gaussian;
    double order = 2;  ///< Of a super-Gaussian.
    double gdd_s2 = 0;
    double tod_s3 = 0;
    double delay_s = 0;
    std::array<double, 2> front_tilt_s_per_m{};

    [[nodiscard]] bool multimode() const { return linewidth_m || linewidth_Hz; }
    [[nodiscard]] bool pulsed() const {
        return duration_s || bandwidth_m || bandwidth_Hz || spectrum;
    }
};

/// waves.WAVE.image
struct ImageConfig {
    std::filesystem::path file{};
    double pixel_m = 0;
    std::optional<double> background{};  ///< In the file's counts. Empty: that of its corners.
};

enum class BeamProfile { gaussian, super_gaussian, hermite_gaussian, laguerre_gaussian };

/// Pairs are for x and y.
struct BeamConfig {
    std::array<std::optional<double>, 2> waist_m{};  ///< Where one is empty, xi gives it.
    std::optional<double> xi{};
    bool matched = false;  ///< The waist and the focus are those of the cavity's mode.
    std::array<std::optional<double>, 2> focus_m{};
    std::array<double, 2> offset_m{};
    std::array<double, 2> tilt_rad{};
    BeamProfile profile = BeamProfile::gaussian;
    double order = 2;                    ///< Of a super-Gaussian.
    std::array<int, 2> mode{};           ///< m and n, or p and l.
    double m2 = 1;                       ///< Of a beam whose profile is Gaussian.
    std::optional<ImageConfig> image{};  ///< In place of the waist and the profile.
};

/// waves.WAVE.field. Triples are for x, y and t.
struct ArrayConfig {
    std::filesystem::path file{};
    std::array<std::optional<double>, 3> step{};   ///< Empty for an axis that the array lacks.
    std::array<std::optional<double>, 3> start{};  ///< Empty: the middle sample is at zero.
    std::optional<double>
        index{};  ///< Of the medium in which its V/m are meant. Empty: the crystal's.
};

/// waves.WAVE.from
struct ChainConfig {
    std::filesystem::path file{};  ///< A result.h5, or its folder. Empty if there is a stage.
    std::string stage{};           ///< The name of an earlier stage.
    std::string wave{};            ///< Such as "harmonic", or "fundamental/o".
    Path path{};                   ///< With the elements that the section's own keys stand for.
};

}  // namespace triwave
