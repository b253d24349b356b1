#include "report/expected_figures.hpp"

#include "report/stage_figures.hpp"

namespace triwave {
namespace {

using Names = std::initializer_list<std::pair<const char*, const char*>>;

void expect(const FigureWriter& writer, bool comes, Names names_and_units) {
    for (const auto& [name, unit] : names_and_units) {
        if (comes) {
            writer.number(name, 0, unit);
        }
    }
}

/// As write_face() has them.
void expect_face(const FigureWriter& writer, const Cell& cell, const Grid& grid, bool repeats) {
    const bool pulsed_beam = cell.has_area && cell.has_time;
    writer.number(cell.over_both().name, 0, cell.over_both().unit);
    expect(writer, pulsed_beam && repeats, {{"average_power", "W"}});
    expect(writer, pulsed_beam, {{"peak_power", "W"}, {"peak_fluence", "J/m^2"}});
    writer.number("peak_intensity", 0, "W/m^2");
    expect(writer, has_time(grid),
           {{"duration_fwhm", "s"},
            {"duration_rms", "s"},
            {"delay", "s"},
            {"centre_wavelength", "m"},
            {"spectral_width", "m"},
            {"bandwidth_fwhm", "Hz"},
            {"transform_limit", "s"},
            {"compressed_duration", "s"},
            {"compressing_gdd", "s^2"}});
    expect(writer, grid.x.points > 1,
           {{"radius_x", "m"}, {"m2_x", "1"}, {"divergence_x", "rad"}, {"centroid_x", "m"}});
    expect(writer, grid.y.points > 1,
           {{"radius_y", "m"}, {"m2_y", "1"}, {"divergence_y", "rad"}, {"centroid_y", "m"}});
}

void expect_stage(const FigureWriter& writer, const Config& config, const Summary& described,
                  bool repeats) {
    const Cell cell({.guide_area_m2 = config.crystal.waveguide ? 1.0 : 0.0}, described.grid);
    writer.number("efficiency", 0);
    expect(writer, !config.cavity, {{"photon_efficiency", "1"}});
    for (std::size_t i = 0; i < config.waves.size(); ++i) {
        const WaveConfig& wave = config.waves[i];
        if (find_figure(described.measured, "waves." + wave.name + ".index") == nullptr) {
            continue;
        }
        const FigureWriter own = writer.under("waves").under(wave.name);
        expect_face(own.under("out"), cell, described.grid, repeats);
        expect(own, !config.cavity && wave.name == "signal", {{"gain", "1"}});
        own.number("b_integral", 0, "rad");
        expect(own, !wave.after.empty(), {{"best_gdd", "s^2"}});
        if (config.cavity) {
            if (config.cavity->resonant(i)) {
                expect_face(own.under("circulating"), cell, described.grid, repeats);
            }
            own.under("reflected").number(cell.over_both().name, 0, cell.over_both().unit);
            own.under("lost").number(cell.over_both().name, 0, cell.over_both().unit);
        }
    }
    expect(writer.under("thermal"), config.thermal.has_value(),
           {{"max_rise", "K"}, {"absorbed", "W"}});
    for (const Figure& setting : described.measured) {
        if (setting.number() &&
            (setting.path.starts_with("cavity.") || setting.path.starts_with("crystal."))) {
            writer.append({setting});
        }
    }
}

}  // namespace

std::vector<std::string> expected_figures(const Setup& setup, const Summary& described) {
    Figures figures;
    const FigureWriter writer{figures, FigureKind::amount};
    const bool repeats = std::ranges::any_of(setup.stages, [](const StageConfig& stage) {
        return stage.config.document.find("repetition_rate") != std::string::npos;
    });
    expect_stage(writer, setup.stages.back().config, described, repeats);
    for (std::size_t stage = 0; stage + 1 < setup.stages.size(); ++stage) {
        expect_stage(writer.under("stages").under(setup.stages[stage].name),
                     setup.stages[stage].config, described.stages.at(stage), repeats);
    }
    std::vector<std::string> paths;
    for (const Figure& figure : figures) {
        paths.push_back(figure.path);
    }
    return paths;
}

}  // namespace triwave
