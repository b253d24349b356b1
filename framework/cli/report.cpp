#include "cli/report.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>

#include "api/run.hpp"
#include "cli/console.hpp"
#include "cli/table.hpp"

namespace triwave::cli {
namespace {

using Format = std::function<std::string(double)>;

/// The figures under one dotted path.
struct Branch {
    const Figures& figures;
    std::string prefix{};

    [[nodiscard]] Branch under(const std::string& path) const {
        return {figures, prefix + path + "."};
    }
    /// The keys directly under it, in order.
    [[nodiscard]] std::vector<std::string> keys() const {
        std::vector<std::string> names;
        for (const Figure& figure : figures) {
            if (figure.path.starts_with(prefix)) {
                add_once(names, split(figure.path.substr(prefix.size()), '.')[0]);
            }
        }
        return names;
    }
};

double number(const Branch& root, const std::string& path) {
    const Figure* figure = find_figure(root.figures, root.prefix + path);
    return figure != nullptr ? figure->number().value_or(0) : 0;
}

/// Empty if there is no such figure.
std::string cell(const Branch& root, const std::string& path, const Format& format = {}) {
    const Figure* figure = find_figure(root.figures, root.prefix + path);
    if (figure == nullptr) {
        return "";
    }
    if (const std::optional<double> value = figure->number()) {
        return format ? format(*value) : fmt::format("{}", *value);
    }
    return std::get<std::string>(figure->value);
}

Format prefixed(std::string_view unit, double size = 1) {
    return [=](double value) { return with_prefix(value / size, unit); };
}

Format in_unit(std::string_view unit, double size, int digits = 4) {
    return [=](double value) {
        // Adding zero turns -0 into 0.
        const std::string figures = fmt::format("{:.{}g}", value / size + 0.0, digits);
        return unit.empty() ? figures : fmt::format("{} {}", figures, unit);
    };
}

std::string small_share(double value) { return fmt::format("{:.1e}", value); }

std::string grid_text(const Branch& grid) {
    std::vector<std::string> points;
    std::vector<std::string> sizes;
    for (const auto& [count, size, unit] :
         {std::tuple("nx", "width_m", "m"), {"ny", "height_m", "m"}, {"nt", "window_s", "s"}}) {
        points.push_back(cell(grid, count));
        if (number(grid, count) > 1) {
            sizes.push_back(cell(grid, size, prefixed(unit)));
        }
    }
    return sizes.empty()
               ? "one point"
               : fmt::format("{} points over {}", joined(points, " x "), joined(sizes, " x "));
}

std::string set_up_text(const Branch& summary) {
    const Branch crystal = summary.under("crystal");
    std::vector<std::string> state = {fmt::format(
        "{} of {}", cell(crystal, "length_m", prefixed("m")), cell(crystal, "material"))};
    if (const double kelvin = number(crystal, "temperature_K"); kelvin > 0) {
        state.push_back(fmt::format("{:.5g} C", kelvin - zero_celsius));
    }
    for (const std::string angle : {"theta", "phi", "roll"}) {
        if (const double radians = number(crystal, angle + "_rad"); radians != 0) {
            state.push_back(fmt::format("{} {:.5g} deg", angle, radians / degree));
        }
    }
    if (number(crystal, "poling_period_m") > 0) {
        state.push_back("period " + cell(crystal, "poling_period_m", in_unit("um", 1e-6, 6)));
    }
    const auto coupling_text = [](const Branch& coupling) {
        // A solved mismatch is rounding noise, which would only distract.
        return fmt::format("d_eff {}, dk {:.6g} 1/m",
                           cell(coupling, "d_eff_m_per_V", in_unit("pm/V", 1e-12)),
                           std::round(number(coupling, "vector_delta_k_per_m") * 1e3) / 1e3 + 0.0);
    };
    std::string solver = fmt::format("{} backend, {} precision", cell(summary, "backend"),
                                     cell(summary, "precision"));
    if (number(summary, "steps") > 0) {
        solver += fmt::format(", {} steps", cell(summary, "steps"));
    }
    Table table;
    table.add({"Process", cell(summary, "process")});
    table.add({"Crystal", joined(state)});
    table.add({"Coupling", coupling_text(crystal)});
    for (const std::string& wave : crystal.under("couplings").keys()) {
        table.add({"To " + wave, coupling_text(crystal.under("couplings." + wave))});
    }
    table.add({"Grid", grid_text(summary.under("grid"))});
    table.add({"Solver", solver});
    table.add(
        {"Model", fmt::format("{} coupling, {} diffraction{}", cell(summary, "model.coupling"),
                              cell(summary, "model.diffraction"),
                              cell(summary, "model.time") == "slices" ? ", in time slices" : "")});
    return table.text();
}

struct Row {
    std::string label;
    std::string path;
    Format format{};
};

/// One column for each wave. With `parts`, a wave of two polarizations gets one for each.
std::string wave_table(const Branch& summary, const std::vector<Row>& rows, bool parts) {
    std::vector<std::string> heading = {""};
    std::vector<Branch> waves;
    for (const std::string& name : summary.under("waves").keys()) {
        const Branch wave = summary.under("waves." + name);
        const std::vector<std::string> letters = wave.under("polarizations").keys();
        if (!parts || letters.empty()) {
            heading.push_back(name);
            waves.push_back(wave);
            continue;
        }
        for (const std::string& letter : letters) {
            heading.push_back(fmt::format("{}/{}", name, letter));
            waves.push_back(wave.under("polarizations." + letter));
        }
    }
    Table table;
    table.add(heading);
    for (const Row& row : rows) {
        std::vector<std::string> cells;
        cells.reserve(waves.size());
        for (const Branch& wave : waves) {
            cells.push_back(cell(wave, row.path, row.format));
        }
        table.add_if_any(row.label, cells);
    }
    return table.text();
}

/// Empty if there is no cavity.
std::string cavity_text(const Branch& summary) {
    const Branch cavity = summary.under("cavity");
    if (cavity.keys().empty()) {
        return "";
    }
    Table table;
    table.add({"Cavity", fmt::format("{}, with a round trip of {}", cell(cavity, "geometry"),
                                     cell(cavity, "round_trip_s", prefixed("s")))});
    for (const std::string& wave : cavity.under("modes").keys()) {
        const Branch mode = cavity.under("modes." + wave);
        const auto add = [&](const char* label, const std::string& name, const char* suffix,
                             const Format& format) {
            const std::string x = cell(mode, name + "_x" + suffix, format);
            const std::string y = cell(mode, name + "_y" + suffix, format);
            table.add_if_any(fmt::format("  {}", label),
                             {x == y ? x : fmt::format("{} in x, {} in y", x, y)});
        };
        table.add(
            {"Resonant " + wave, fmt::format("{} lost in a round trip",
                                             cell(mode, "round_trip_loss", in_unit("%", 1e-2)))});
        table.add_if_any("  Finesse", {cell(mode, "finesse", in_unit("", 1))});
        add("Stability, (A + D) / 2", "stability", "", in_unit("", 1));
        add("Waist", "waist", "_m", prefixed("m"));
        add("Focus, from the entrance", "focus", "_m", in_unit("mm", 1e-3));
        add("Gouy phase", "gouy", "_rad", in_unit("rad", 1));
        table.add_if_any("  Mode matching", {cell(mode, "mode_matching", in_unit("%", 1e-2))});
    }
    const Branch threshold = cavity.under("threshold");
    table.add_if_any("Threshold", {cell(threshold, "power_W", prefixed("W")) +
                                   cell(threshold, "energy_J", prefixed("J")) +
                                   cell(threshold, "intensity_W_per_m2", prefixed("W/cm^2", 1e4)) +
                                   cell(threshold, "fluence_J_per_m2", prefixed("J/cm^2", 1e4))});
    table.add_if_any("Pump over threshold", {cell(cavity, "times_threshold", in_unit("", 1))});
    table.add_if_any("Round trips", {cell(cavity, "round_trips")});
    return "\n" + table.text();
}

std::string verify_text(const Verification& verification) {
    Table table;
    table.add({"Figure", "This run", "Finer run", "Change"});
    const Format digits = in_unit("", 1, 6);
    for (const Comparison& figure : verification.figures) {
        table.add(
            {figure.path, digits(figure.value), digits(figure.finer), small_share(figure.change)});
    }
    const Branch settings{verification.settings};
    return fmt::format("Repeated on {}, with {} steps:\n{}", grid_text(settings.under("grid")),
                       cell(settings, "steps"), table.text(2));
}

/// The rows that a stage and a whole set-up have in common.
void add_totals(Table& table, const Branch& summary) {
    table.add_if_any("Memory", {cell(summary, "forecast.memory_bytes", prefixed("B"))});
    table.add_if_any("Time", {cell(summary, "forecast.time_s", [](double seconds) {
                         return "roughly " + time_text(seconds);
                     })});
    table.add_if_any("Estimated error", {cell(summary, "error_estimate", small_share)});
    table.add_if_any("Photon balance", {cell(summary, "photon_balance", small_share)});
    table.add_if_any("Time", {cell(summary, "timing.total_s", time_text)});
}

std::string stage_by_stage(const Summary& summary, std::string (*text_of)(const Summary&)) {
    if (summary.stages.empty()) {
        return text_of(summary);
    }
    std::vector<std::string> blocks;
    blocks.reserve(summary.stages.size() + 1);
    for (const Summary& stage : summary.stages) {
        blocks.push_back(fmt::format("Stage {}\n\n{}", stage.name, text_of(stage)));
    }
    Summary whole = summary;
    whole.measured.clear();
    Table totals;
    add_totals(totals, {whole.own_figures()});
    blocks.push_back("The whole set-up\n\n" + totals.text());
    return joined(blocks, "\n");
}

std::string stage_plan(const Summary& stage) {
    const Figures figures = stage.own_figures();
    const Branch description{figures};
    const std::vector<Row> rows = {
        {"Wavelength", "wavelength_m", in_unit("nm", 1e-9, 6)},
        {"Polarization", "polarization"},
        {"Index", "index", in_unit("", 1, 6)},
        {"Group index", "group_index", in_unit("", 1, 6)},
        {"GVD", "gvd_s2_per_m", in_unit("fs^2/mm", 1e-27)},
        {"TOD", "tod_s3_per_m", in_unit("fs^3/mm", 1e-42, 5)},
        {"Walk-off", "walk_off_rad", in_unit("mrad", 1e-3)},
        {"Absorption", "absorption_per_m", in_unit("1/cm", 1e2)},
        {"Two-photon absorption", "tpa_m_per_W", in_unit("cm/GW", 1e-11)},
    };
    Table forecast;
    add_totals(forecast, description);
    return joined({set_up_text(description) + cavity_text(description),
                   wave_table(description, rows, true), forecast.text()},
                  "\n");
}

std::string stage_result(const Summary& stage) {
    const Figures figures = stage.own_figures();
    const Branch summary{figures};
    constexpr double per_cm2 = 1e4;
    std::vector<Row> rows = {{"Wavelength", "wavelength_m", in_unit("nm", 1e-9, 6)},
                             {"Tilt x", "tilt_x_rad", in_unit("mrad", 1e-3)},
                             {"Tilt y", "tilt_y_rad", in_unit("mrad", 1e-3)}};
    for (const auto& [label, key, format] :
         std::vector<Row>{{"Energy", "energy_J", prefixed("J")},
                          {"Power", "power_W", prefixed("W")},
                          {"Fluence", "fluence_J_per_m2", prefixed("J/cm^2", per_cm2)},
                          {"Intensity", "intensity_W_per_m2", prefixed("W/cm^2", per_cm2)}}) {
        for (const char* place : {"in", "circulating", "reflected", "out"}) {
            rows.push_back(
                {fmt::format("{} {}", label, place), fmt::format("{}.{}", place, key), format});
        }
    }
    rows.insert(rows.end(),
                {
                    {"Gain", "gain", in_unit("", 1)},
                    {"Peak power", "out.peak_power_W", prefixed("W")},
                    {"Peak intensity", "out.peak_intensity_W_per_m2", prefixed("W/cm^2", per_cm2)},
                    {"Peak fluence", "out.peak_fluence_J_per_m2", prefixed("J/cm^2", per_cm2)},
                    {"B integral", "b_integral_rad", in_unit("rad", 1, 2)},
                    {"Duration (FWHM)", "out.duration_fwhm_s", prefixed("s")},
                    {"Transform limit", "out.transform_limit_s", prefixed("s")},
                    {"Best compressed", "out.compressed_duration_s", prefixed("s")},
                    {"Centre wavelength", "out.centre_wavelength_m", in_unit("nm", 1e-9, 6)},
                    {"Bandwidth (FWHM)", "out.bandwidth_fwhm_Hz", prefixed("Hz")},
                    {"Spectral width (FWHM)", "out.spectral_width_m", in_unit("nm", 1e-9)},
                    {"Best GDD", "best_gdd_s2", in_unit("fs^2", 1e-30, 6)},
                    {"Radius x", "out.radius_x_m", prefixed("m")},
                    {"Radius y", "out.radius_y_m", prefixed("m")},
                    {"Divergence x", "out.divergence_x_rad", in_unit("mrad", 1e-3)},
                    {"Divergence y", "out.divergence_y_rad", in_unit("mrad", 1e-3)},
                    {"M^2 x", "out.m2_x", in_unit("", 1, 3)},
                    {"M^2 y", "out.m2_y", in_unit("", 1, 3)},
                });
    Table totals;
    totals.add_if_any("Efficiency", {cell(summary, "efficiency", in_unit("%", 1e-2))});
    totals.add_if_any("Photon efficiency",
                      {cell(summary, "photon_efficiency", in_unit("%", 1e-2))});
    totals.add_if_any("Heat absorbed", {cell(summary, "thermal.absorbed_W", prefixed("W"))});
    totals.add_if_any("Hottest point",
                      {cell(summary, "thermal.max_rise_K", in_unit("K above the oven", 1))});
    totals.add_if_any("Heat iterations", {cell(summary, "thermal.iterations", in_unit("", 1))});
    add_totals(totals, summary);
    std::vector<std::string> blocks = {set_up_text(summary) + cavity_text(summary),
                                       wave_table(summary, rows, false), totals.text()};
    if (stage.verification) {
        blocks.push_back(verify_text(*stage.verification));
    }
    return joined(blocks, "\n");
}

}  // namespace

std::string plan_report(const Summary& description) {
    return stage_by_stage(description, stage_plan);
}

std::string result_report(const Summary& summary) { return stage_by_stage(summary, stage_result); }

std::string files_text(const Json& summary) {
    if (!summary.contains("folder")) {
        return "These numbers could not be saved. Keep a copy of them.\n";
    }
    constexpr std::size_t most = 6;
    auto names = summary["files"].get<std::vector<std::string>>();
    names.insert(names.begin(), summary_name);
    if (const std::size_t count = names.size(); count > most) {
        names.resize(most - 1);
        names.back() += fmt::format(" and {} more", count - names.size());
    }
    return fmt::format("Results are in {}: {}\n", summary["folder"].get<std::string>(),
                       joined(names));
}

Reply reply_with(Json result, const std::string& text, const std::vector<std::string>& faults,
                 bool as_json) {
    for (const std::string& fault : faults) {
        tell("error", fault);
    }
    if (!faults.empty()) {
        result["error"] = joined(faults, "; ");
        result["exit_status"] = exit_status::failed;
    }
    return {as_json ? json_text(result) : "", text,
            faults.empty() ? exit_status::done : exit_status::failed};
}

}  // namespace triwave::cli
