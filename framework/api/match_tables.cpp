// Phase-matching solutions as columns and as JSON.
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "api/match.hpp"
#include "editing/wording.hpp"

namespace triwave {
namespace {

using Solved = const MatchSolution&;

Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

std::optional<double> only_if(bool applies, double value) {
    return applies ? std::optional(value) : std::nullopt;
}

Acceptance widths_of(Solved one) { return one.acceptance.value_or(Acceptance{}); }

Json acceptance_json(const Acceptance& widths) {
    Json json = {{"length_m", widths.length_m},
                 {"angle_rad", or_null(widths.angle_rad)},
                 {"theta_rad", or_null(widths.theta_rad)},
                 {"phi_rad", or_null(widths.phi_rad)},
                 {"temperature_K", or_null(widths.temperature_K)}};
    for (const auto& [name, band] :
         {std::pair<std::string, std::optional<Bandwidth>>{"fundamental", widths.fundamental},
          {"first", widths.first},
          {"second", widths.second},
          {"signal", widths.signal}}) {
        json[name + "_m"] = band ? Json(band->wavelength_m) : Json();
        json[name + "_Hz"] = band ? Json(band->frequency_Hz) : Json();
    }
    json["slope_per_m_rad"] = widths.slope_per_m_rad;
    json["slope_per_m_K"] = widths.slope_per_m_K;
    return json;
}

}  // namespace

std::vector<MatchColumn> match_columns(Mixing mixing) {
    using enum MatchColumn::Kind;
    const auto wavelength = [](std::size_t place) {
        return [place](Solved one) { return one.cut.waves[place].wavelength_m; };
    };
    const auto mismatch = [](Solved one) {
        constexpr double matched_per_m = 1e-2;
        const double dk = one.cut.delta_k_per_m;
        return only_if(one.solved == Unknown::delta_k || std::abs(dk) > matched_per_m, dk);
    };
    const auto largest_walk_off = [](Solved one) {
        const auto& [a, b, c] = one.cut.waves;
        return std::max({walk_off(a), walk_off(b), walk_off(c)});
    };
    const auto larger_gvm = [](Solved one) {
        const auto& [a, b, c] = one.cut.waves;
        return std::max(group_velocity_mismatch(a, c), group_velocity_mismatch(b, c),
                        [](double x, double y) { return std::abs(x) < std::abs(y); });
    };
    const auto tuned = static_cast<std::size_t>(mixing);
    const auto bandwidth = [tuned](Solved one) {
        const Acceptance all = widths_of(one);
        const auto band = std::array{all.fundamental, all.first, all.signal}.at(tuned);
        return only_if(band.has_value(), band.value_or(Bandwidth{}).wavelength_m);
    };
    const std::string fwhm = "Acceptance: the full width at half maximum in ";
    const std::array bands = {"the fundamental", "input 1, with input 2 held",
                              "the signal, with the pump held"};
    const std::vector<Unknown> tuning = {Unknown::wavelength};
    const std::vector<Unknown> any_tuning = {Unknown::wavelength, Unknown::fundamental};
    const std::vector<Unknown> heating = {Unknown::temperature};
    return {
        {setting, "wave 1", wave_heading(mixing, 0), "nm", 2, 6, "", wavelength(0), any_tuning},
        {setting, "wave 2", wave_heading(mixing, 1), "nm", 2, 6, "", wavelength(1), tuning},
        {setting, "wave 3", "", "nm", 2, 6, "", wavelength(2)},
        {setting, "theta", "θ", "deg", 3, 5, "The beam's angle from Z",
         [](Solved one) { return one.cut.theta_rad; }},
        {setting, "phi", "φ", "deg", 3, 5, "The beam's azimuth from X",
         [](Solved one) { return one.cut.phi_rad; }},
        {setting, "T", "T", "C", 2, 5, "The crystal's temperature",
         [](Solved one) { return one.cut.temperature_K; }, heating},
        {setting, "period", "Period", "um", 4, 5, "The poling period as made, at 25 °C",
         [](Solved one) { return only_if(one.cut.poling_period_m > 0, one.cut.poling_period_m); }},
        {setting, "dk", "Δk", "1/mm", 4, 4, "The phase mismatch", mismatch},
        {property, "d_eff", "d_eff", "pm/V", 0, 4,
         "The effective nonlinearity, with the poling factor",
         [](Solved one) { return one.cut.d_eff_m_per_V; }},
        {property, "walk-off", "Walk-off", "mrad", 0, 4, "The largest of the three waves'",
         largest_walk_off},
        {property, "", "GVM", "fs/mm", 0, 4,
         "Group-velocity mismatch to the shortest wave: the larger of the two. Negative if the "
         "long wave is faster",
         larger_gvm},
        {setting, "useful L", "Useful L", "mm", 0, 3,
         "The length over which this pulse and beam stay together",
         [](Solved one) { return one.useful_length_m; }},
        {setting, "merit", "Merit", "", 0, 2,
         "Weak conversion in the useful length, as a share of the best",
         [](Solved one) { return one.merit; }},
        {acceptance, "angle", "Δθ", "mrad", 0, 3, fwhm + "the angle inside the crystal",
         [](Solved one) { return widths_of(one).angle_rad; }},
        {acceptance, "T", "ΔT", "K", 0, 3, fwhm + "temperature",
         [](Solved one) { return widths_of(one).temperature_K; }},
        {acceptance, "", "Δλ", "nm", 0, 3, fwhm + bands.at(tuned), bandwidth}};
}

std::vector<MatchColumn> wave_columns(std::size_t place) {
    constexpr auto property = MatchColumn::Kind::property;
    const auto own = [place](auto figure) {
        return [=](Solved one) { return std::invoke(figure, one.cut.waves[place]); };
    };
    const auto gvm = [place](Solved one) {
        return group_velocity_mismatch(one.cut.waves[place], one.cut.waves[2]);
    };
    return {{property, "index", "Index", "", 6, 5, "", own(&WaveOptics::index)},
            {property, "group index", "Group index", "", 6, 5, "", own(&WaveOptics::group_index)},
            {property, "GVM to wave 3", "GVM", "fs/mm", 0, 4, "", gvm},
            {property, "GVD", "GVD", "fs^2/mm", 0, 4, "", own(&WaveOptics::gvd_s2_per_m)},
            {property, "walk-off", "Walk-off", "mrad", 0, 4, "", own(walk_off)}};
}

std::string wave_name(Mixing mixing, std::size_t place) {
    constexpr std::array<std::array<const char*, 3>, 3> names = {
        {{"fundamental", "fundamental", "harmonic"},
         {"input1", "input2", "sum"},
         {"signal", "idler", "pump"}}};
    return names.at(static_cast<std::size_t>(mixing)).at(place);
}

std::string wave_heading(Mixing mixing, std::size_t place) {
    return name_label(wave_name(mixing, place));
}

Json solution_json(const MatchSolution& solution) {
    const Cut& cut = solution.cut;
    const bool poled = cut.poling_period_m > 0;
    Json json = {{"material", solution.material},
                 {"polarizations", solution.polarizations()},
                 {"plane", solution.plane.empty() ? Json() : Json(solution.plane)},
                 {"solved", unknown_names()[static_cast<std::size_t>(solution.solved)]},
                 {"theta_rad", cut.theta_rad},
                 {"phi_rad", cut.phi_rad},
                 {"temperature_K", cut.temperature_K},
                 {"poling_period_m", poled ? Json(cut.poling_period_m) : Json()},
                 {"period_at_temperature_m", poled ? Json(cut.period_at_temperature_m) : Json()},
                 {"delta_k_per_m", cut.delta_k_per_m},
                 {"d_eff_m_per_V", or_null(cut.d_eff_m_per_V)},
                 {"waves", Json::array()}};
    for (const WaveOptics& wave : cut.waves) {
        json["waves"].push_back({{"wavelength_m", wave.wavelength_m},
                                 {"polarization", wave.polarization},
                                 {"index", wave.index},
                                 {"group_index", wave.group_index},
                                 {"gvd_s2_per_m", wave.gvd_s2_per_m},
                                 {"tod_s3_per_m", wave.tod_s3_per_m},
                                 {"walk_off_rad", walk_off(wave)},
                                 {"gvm_s_per_m", group_velocity_mismatch(wave, cut.waves[2])}});
    }
    if (solution.merit) {
        json["useful_length_m"] = or_null(solution.useful_length_m);
        json["merit"] = *solution.merit;
    }
    if (solution.acceptance) {
        json["acceptance"] = acceptance_json(*solution.acceptance);
    }
    return json;
}

std::vector<std::string> unknown_names() {
    return {"angle", "period", "temperature", "wavelength", "fundamental", "dk"};
}

std::vector<std::string> swept_names() {
    return {"temperature", "period",      "theta",      "phi", "angle",
            "signal",      "fundamental", "wavelength", "pump"};
}

Json solution_json(const NoncollinearSolution& solution) {
    const auto or_null = [](const std::optional<double>& value) {
        return value ? Json(*value) : Json();
    };
    const auto json_of = [&](const GainPoint& point) {
        return Json{{"signal_m", point.signal_m},
                    {"idler_m", point.idler_m},
                    {"idler_angle_rad", point.idler_angle_rad},
                    {"idler_external_angle_rad", or_null(point.idler_external_rad)},
                    {"vector_delta_k_per_m", point.delta_k_per_m},
                    {"gain", point.gain}};
    };
    Json own = {{"angle_rad", solution.angle_rad},
                {"external_angle_rad", or_null(solution.external_angle_rad)},
                {"band_m", solution.band_m}};
    own.update(json_of(solution.centre));
    own["spectrum"] = Json::array();
    for (const GainPoint& point : solution.spectrum) {
        own["spectrum"].push_back(json_of(point));
    }
    Json json = solution_json(solution.match);
    json["noncollinear"] = std::move(own);
    return json;
}

}  // namespace triwave
