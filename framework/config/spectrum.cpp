#include "config/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "config/encoding.hpp"
#include "config/file.hpp"
#include "config/spectrum_columns.hpp"
#include "core/constants.hpp"
#include "core/errors.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

constexpr std::size_t fewest_rows = 4;
/// Of the peak: what lies lower is dark even in a file without noise.
constexpr double darkness = 1e-8;
/// Of the peak: an end above it is a step in the spectrum.
constexpr double bright_end = 0.01;

struct Sample {
    double frequency;
    double level;
    double phase;
    std::size_t line;
};

double wavelength_nm(const Sample& sample) { return angular_frequency(sample.frequency) * 1e9; }

void require_monotonic(const std::vector<double>& x, const std::vector<std::size_t>& lines) {
    std::size_t rises = 0;
    for (std::size_t i = 1; i < x.size(); ++i) {
        rises += x[i] > x[i - 1] ? 1 : 0;
    }
    const bool rising = 2 * rises + 1 >= x.size();
    for (std::size_t i = 1; i < x.size(); ++i) {
        if (rising ? x[i] <= x[i - 1] : x[i] >= x[i - 1]) {
            throw InputError(fmt::format(
                "line {} has {} after {}. The first column must be the wavelength or frequency, "
                "and only rise or only fall: give one spectrum, with enough digits.",
                lines[i], x[i], x[i - 1]));
        }
    }
}

/// Those within the config's limits, by rising frequency; linear, and less the background.
std::vector<Sample> samples_of(const NumberTable& table, const SpectrumColumns& columns,
                               const SpectrumConfig& config) {
    const std::vector<double>& x = table.columns[columns.axis];
    require_monotonic(x, table.lines);
    std::vector<Sample> samples;
    for (std::size_t i = 0; i < x.size(); ++i) {
        const double frequency = columns.unit.to_rad_per_s(x[i]);
        const double wavelength = angular_frequency(frequency);
        // A limit that is typed as it stands in the file takes that row in.
        if (wavelength * (1 + 1e-12) < config.min_wavelength_m.value_or(-HUGE_VAL) ||
            wavelength * (1 - 1e-12) > config.max_wavelength_m.value_or(HUGE_VAL)) {
            continue;
        }
        if (!(wavelength >= 1e-9 && wavelength <= 1)) {
            throw InputError(fmt::format(
                "line {} has {} {}, which is not light. Set unit, or leave the row out with "
                "min_wavelength or max_wavelength.",
                table.lines[i], x[i], columns.unit.name));
        }
        const double value = table.columns[columns.intensity][i];
        const double level =
            (columns.decibels ? std::pow(10.0, value / 10) : value) - config.background.value_or(0);
        const double phase =
            columns.phase ? table.columns[*columns.phase][i] * columns.rad_per_phase_unit : 0;
        if (!(std::abs(level) < 1e100 && std::abs(phase) < 1e100) ||
            (!samples.empty() && frequency == samples.back().frequency)) {
            throw InputError(
                fmt::format("line {} has a number that is out of range.", table.lines[i]));
        }
        samples.push_back({frequency, level, phase, table.lines[i]});
    }
    if (samples.size() < fewest_rows) {
        throw InputError(fmt::format(
            "a spectrum needs at least {} rows, and it has {}{} (lines {} to {} run from {} to {} "
            "{}).",
            fewest_rows, samples.size(),
            samples.size() < x.size() ? " between min_wavelength and max_wavelength" : "",
            table.lines.front(), table.lines.back(), x.front(), x.back(), columns.unit.name));
    }
    if (samples.front().frequency > samples.back().frequency) {
        std::ranges::reverse(samples);
    }
    return samples;
}

double quantile(std::vector<double> values, double share) {
    const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, at);
    return *at;
}

/// Noise turns or stands still at every other sample or so; a spectrum's wing and lobes do not.
bool is_noise(const std::vector<double>& levels) {
    std::size_t turns = 0;
    for (std::size_t i = 2; i < levels.size(); ++i) {
        turns += (levels[i] - levels[i - 1]) * (levels[i - 1] - levels[i - 2]) <= 0 ? 1 : 0;
    }
    return levels.size() >= 8 && 3 * turns >= levels.size();
}

/// The level and the noise of the first tenth of a spectrum.
struct Floor {
    double level = 0;
    double noise = 0;  ///< About five standard deviations.
};

/// Empty unless that tenth is flat but for its noise. A weak lobe of light is not.
std::optional<Floor> floor_of(const std::vector<double>& levels) {
    const std::vector<double> wing(levels.begin(), levels.begin() + std::ssize(levels) / 10);
    if (!is_noise(wing)) {
        return {};
    }
    const auto middle = wing.begin() + std::ssize(wing) / 2;
    std::vector<double> jumps;
    jumps.reserve(wing.size());
    for (std::size_t i = 1; i < wing.size(); ++i) {
        jumps.push_back(std::abs(wing[i] - wing[i - 1]));
    }
    if (std::abs(quantile({wing.begin(), middle}, 0.5) - quantile({middle, wing.end()}, 0.5)) >
        quantile(jumps, 0.9)) {
        return {};
    }
    const double median = quantile(wing, 0.5);
    return Floor{median, 4 * (quantile(wing, 0.9) - median)};
}

std::vector<double> levels_of(const std::vector<Sample>& samples) {
    std::vector<double> levels;
    levels.reserve(samples.size());
    for (const Sample& sample : samples) {
        levels.push_back(sample.level);
    }
    return levels;
}

/// A detector's offset: a flat level that both ends share, well below the peak. Zero if there is
/// none.
double offset_of(const std::vector<Sample>& samples) {
    std::vector<double> levels = levels_of(samples);
    const std::optional<Floor> red = floor_of(levels);
    std::ranges::reverse(levels);
    const std::optional<Floor> blue = floor_of(levels);
    if (!red || !blue) {
        return 0;
    }
    const double level = (red->level + blue->level) / 2;
    const double noise = std::max(red->noise, blue->noise);
    const bool shared = std::abs(red->level - blue->level) <= noise / 2 + 0.02 * std::abs(level);
    return shared && std::abs(level) > noise / 10 &&
                   std::ranges::max(levels) - level > std::max(level / 2, 4 * noise)
               ? level
               : 0;
}

/// How many of the first samples are dark. The levels have the peak 1.
std::size_t dark_wing(const std::vector<double>& levels) {
    double floor = darkness;
    double threshold = darkness;
    // A flat wing that stands clear of its noise is light.
    if (const std::optional<Floor> wing = floor_of(levels);
        wing && wing->level + wing->noise < 0.25 && wing->level <= wing->noise) {
        floor = std::max(floor, wing->level);
        threshold = std::max(floor, wing->level + wing->noise);
    }
    // Light is three samples in a row above the noise, or a strong one: a hot pixel is neither.
    const auto lit = [&](std::size_t i) { return i < levels.size() && levels[i] > threshold; };
    std::size_t first = 0;
    while (!lit(first) || (levels[first] < 0.25 && !(lit(first + 1) && lit(first + 2)))) {
        ++first;
    }
    while (first > 0 && levels[first] > floor) {
        --first;
    }
    return first;
}

/// The samples that hold the light, with one dark one at each end.
std::span<const Sample> lit_part(const std::vector<Sample>& samples, double peak) {
    std::vector<double> levels;
    levels.reserve(samples.size());
    for (const Sample& sample : samples) {
        levels.push_back(std::max(sample.level, -peak) / peak);
    }
    std::size_t first = dark_wing(levels);
    std::ranges::reverse(levels);
    std::size_t end = samples.size() - dark_wing(levels);
    while (end - first < fewest_rows) {
        first -= first > 0 ? 1 : 0;
        end += end < samples.size() ? 1 : 0;
    }
    return std::span(samples).subspan(first, end - first);
}

/// In any unit. Noise about zero cancels.
double light_in(std::span<const Sample> samples, bool per_wavelength) {
    double sum = 0;
    for (std::size_t i = 1; i < samples.size(); ++i) {
        const double width = per_wavelength
                                 ? wavelength_nm(samples[i - 1]) - wavelength_nm(samples[i])
                                 : samples[i].frequency - samples[i - 1].frequency;
        sum += width * (samples[i - 1].level + samples[i].level);
    }
    return sum;
}

/// A phase that spans more than one turn is unwrapped already, and may be steep.
void unwrap(std::vector<double>& phase) {
    const auto [least, most] = std::ranges::minmax(phase);
    if (most - least > two_pi + 0.02) {
        return;
    }
    for (std::size_t i = 1; i < phase.size(); ++i) {
        phase[i] = phase[i - 1] + std::remainder(phase[i] - phase[i - 1], two_pi);
    }
}

void warn_of_shape(std::span<const Sample> kept, double peak, std::vector<std::string>& warnings) {
    const Sample& end = kept.front().level > kept.back().level ? kept.front() : kept.back();
    if (end.level > bright_end * peak) {
        warnings.push_back(fmt::format(
            "it is not dark at its end: {:.6g} nm has {:.3g} % of the peak, and the step gives the "
            "pulse long wings. If that level is the detector's, set background to {:.4g} more.",
            wavelength_nm(end), 100 * end.level / peak, end.level));
    }
    std::vector<double> steps;
    for (std::size_t i = 1; i < kept.size(); ++i) {
        steps.push_back(kept[i].frequency - kept[i - 1].frequency);
    }
    const auto widest = static_cast<std::size_t>(std::ranges::max_element(steps) - steps.begin());
    if (steps[widest] > 20 * steps[widest == 0 ? 1 : widest - 1]) {
        warnings.push_back(fmt::format("it has a gap between lines {} and {}, which is bridged.",
                                       std::min(kept[widest].line, kept[widest + 1].line),
                                       std::max(kept[widest].line, kept[widest + 1].line)));
    }
}

/// Names a spreadsheet, and blanks the zero bytes with which some instruments pad a header.
std::string text_bytes(std::string bytes) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
        throw InputError(
            "it is a spreadsheet, or another packed file. Save the sheet as CSV, and give that.");
    }
    // UTF-16 has a zero, or its mark, among its first two bytes.
    const bool narrow =
        bytes.find('\0') >= 2 && !bytes.starts_with("\xff\xfe") && !bytes.starts_with("\xfe\xff");
    bool in_header = narrow;
    bool line_begun = false;
    for (char& letter : bytes) {
        if (letter == '\r' || letter == '\n') {
            in_header = narrow;
            line_begun = false;
        } else if (letter == '\0' && in_header && line_begun) {
            letter = ' ';
        } else if (letter != ' ' && !std::exchange(line_begun, true)) {
            // In a row, or in the place of one, they would be damage.
            in_header = narrow && letter != '\0' && (letter < '0' || letter > '9');
        }
    }
    return bytes;
}

}  // namespace

double MeasuredSpectrum::mean_frequency() const {
    double energy = 0;
    double moment = 0;
    for (std::size_t i = 1; i < density.size(); ++i) {
        const double low = frequency_rad_per_s[i - 1];
        const double high = frequency_rad_per_s[i];
        energy += (high - low) * (density[i - 1] + density[i]);
        moment += (high - low) * (density[i - 1] * low + density[i] * high);
    }
    return moment / energy;
}

MeasuredSpectrum parse_spectrum(std::string_view text, const SpectrumConfig& config) {
    const NumberTable table = parse_table(text);
    const SpectrumColumns columns = identify_columns(table, config);
    std::vector<Sample> samples = samples_of(table, columns, config);
    const double offset = config.background ? 0 : offset_of(samples);
    for (Sample& sample : samples) {
        sample.level -= offset;
    }
    const double peak = std::ranges::max(samples, {}, &Sample::level).level;
    if (peak <= 0) {
        throw InputError(
            fmt::format("it holds no light: in lines {} to {}, column {} is nowhere "
                        "above the background of {}.",
                        table.lines.front(), table.lines.back(), columns.intensity + 1,
                        config.background.value_or(0)));
    }
    const std::span<const Sample> kept = lit_part(samples, peak);

    MeasuredSpectrum spectrum;
    for (const Sample& sample : kept) {
        // |d lambda / d omega| goes as 1 / omega^2.
        const double jacobian =
            columns.per_wavelength ? std::pow(kept.front().frequency / sample.frequency, 2) : 1;
        spectrum.frequency_rad_per_s.push_back(sample.frequency);
        spectrum.density.push_back(std::max(sample.level, 0.0) / peak * jacobian);
        if (columns.phase) {
            spectrum.phase_rad.push_back(sample.phase);
        }
    }
    const double highest = std::ranges::max(spectrum.density);
    for (double& density : spectrum.density) {
        density /= highest;
    }
    if (columns.phase) {
        unwrap(spectrum.phase_rad);
    }

    spectrum.notes.push_back(fmt::format(
        "{} rows, read as {} (column {}), {} intensity (column {}) and {}.", table.lines.size(),
        columns.unit.name, columns.axis + 1, columns.decibels ? "dB" : "linear",
        columns.intensity + 1,
        columns.phase
            ? fmt::format("phase in {} (column {})",
                          columns.rad_per_phase_unit == 1 ? "rad" : "deg", *columns.phase + 1)
            : "no phase"));
    if (std::abs(offset) > darkness * peak) {
        spectrum.notes.push_back(
            fmt::format("both ends have the level {:.4g}, which is {:.2g} % of the peak. It is "
                        "taken off as the detector's; to keep it, set background to 0.",
                        offset, 100 * offset / peak));
    }
    std::vector<std::string> warnings = table.warnings;
    if (kept.size() < table.lines.size()) {
        const double light = light_in(kept, columns.per_wavelength);
        const double faint = 1 - light / std::max(light, light_in(samples, columns.per_wavelength));
        SpectrumConfig whole = config;
        whole.min_wavelength_m = 1e-9;
        whole.max_wavelength_m = 1;
        whole.background = config.background.value_or(offset);
        const double all =
            unless_refused([&] {
                return light_in(samples_of(table, columns, whole), columns.per_wavelength);
            }).value_or(light);
        spectrum.notes.push_back(
            fmt::format("kept the {} rows from {:.6g} to {:.6g} nm; the others are dark{}, and "
                        "hold {:.2g} % of the light.",
                        kept.size(), wavelength_nm(kept.back()), wavelength_nm(kept.front()),
                        samples.size() < table.lines.size() ? " or beyond the limits" : "",
                        100 * (1 - light / std::max(light, all))));
        if (faint > bright_end) {
            warnings.push_back(
                fmt::format("{:.2g} % of its light lies in wings that are lost in the noise, and "
                            "is left out. If that is the detector's level, set background.",
                            100 * faint));
        }
    }
    warnings.insert(warnings.end(), columns.warnings.begin(), columns.warnings.end());
    warn_of_shape(kept, peak, warnings);
    for (const std::string& warning : warnings) {
        spectrum.warnings.push_back({"", warning});
    }
    return spectrum;
}

MeasuredSpectrum read_spectrum(const SpectrumConfig& config, const std::string& key) {
    try {
        // Shift-JIS passes here: an instrument's header may be garbled, but its numbers are not.
        MeasuredSpectrum spectrum =
            parse_spectrum(decode_text(text_bytes(read_bytes(config.file))), config);
        for (std::string& note : spectrum.notes) {
            note.insert(0, key + ": ");
        }
        for (Remark& warning : spectrum.warnings) {
            warning.key = key;
        }
        return spectrum;
    } catch (const InputError& fault) {
        throw InputError(key, plugin::to_utf8(config.file) + ": " + fault.what());
    }
}

}  // namespace triwave
