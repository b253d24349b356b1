#include "api/cavity_curves.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "api/study.hpp"

namespace triwave {
namespace {

constexpr int build_up_points = 200;

/// Goes on by round trips until the share of the steady power has settled.
void follow(BuildUp& curve, double share, double round_trip_s, double steady,
            const std::function<double(double)>& next) {
    constexpr std::size_t most_trips = 2'000'000;
    std::vector<double> shares = {share};
    while (shares.back() < 0.99 && shares.size() < most_trips) {
        shares.push_back(next(shares.back()));
    }
    for (const std::size_t trips = shares.size() * 3 / 2; shares.size() < trips;) {
        shares.push_back(next(shares.back()));
    }
    for (std::size_t trip = 0; trip < shares.size(); trip += 1 + shares.size() / build_up_points) {
        curve.time_s.push_back(static_cast<double>(trip) * round_trip_s);
        curve.circulating.push_back(steady * shares[trip]);
    }
}

}  // namespace

BuildUp estimated_build_up(const Json& summary) {
    const Json modes = summary.value(Json::json_pointer("/cavity/modes"), Json::object());
    if (modes.empty() || number_at(summary, "grid.nt") != 1 ||
        !summary["cavity"].contains("state")) {
        return {};
    }
    const std::string wave = modes.begin().key();
    const bool beam = number_at(summary, "waves." + wave + ".circulating.power_W") > 0;
    const std::string amount = beam ? ".power_W" : ".intensity_W_per_m2";
    const double steady = number_at(summary, "waves." + wave + ".circulating" + amount);
    const double loss = number_at(summary, "cavity.modes." + wave + ".round_trip_loss");
    const double round_trip_s = number_at(summary, "cavity.round_trip_s");
    const double times_threshold = number_at(summary, "cavity.times_threshold");
    BuildUp curve{wave, beam ? "W" : "W/m^2"};
    if (!(steady > 0 && loss > 0 && loss < 1 && round_trip_s > 0)) {
        return curve;
    }
    if (number_at(summary, "waves." + wave + ".in" + amount) > 0 && times_threshold == 0) {
        // A driven cavity: the field adds up, and what it converts is a loss that grows with it.
        const double converted = number_at(summary, "efficiency") *
                                 number_at(summary, "waves." + wave + ".in" + amount) / steady;
        const auto survival = [&](double share) {
            return std::sqrt((1 - loss) * std::max(0.0, 1 - converted * share));
        };
        follow(curve, 0, round_trip_s, steady, [&](double share) {
            return std::pow(std::sqrt(share) * survival(share) + 1 - survival(1), 2);
        });
    } else if (beam && times_threshold > 1) {
        // An oscillator: it starts from one photon, and its gain saturates until it equals the
        // loss.
        const double photon_W =
            reduced_planck *
            angular_frequency(number_at(summary, "waves." + wave + ".wavelength_m")) / round_trip_s;
        follow(curve, photon_W / steady, round_trip_s, steady, [&](double share) {
            return share *
                   std::pow(1 - loss, 1 - times_threshold / (1 + (times_threshold - 1) * share));
        });
    }
    return curve;
}

std::string pump_key(const Json& config, std::size_t stage, Registry& registry) {
    const Json own = stage_config(config, stage);
    const ConfigRules rules = process_rules(own, registry).value_or(ConfigRules{});
    for (std::size_t wave = 0; wave < rules.wave_names.size(); ++wave) {
        for (const char* strength : {"power", "energy", "intensity", "average_power"}) {
            const std::string key = "waves." + rules.wave_names[wave] + "." + strength;
            if ((rules.wave_roles[wave] & plugin::role::driving) != 0 && number_in(own, key)) {
                return stage_key(stage_names(config).at(stage), key);
            }
        }
    }
    return "";
}

void trace_threshold_curve(const Json& config, std::size_t stage, double times_threshold,
                           Registry& registry, const RunOptions& options,
                           const std::function<void(double, const Json&)>& done) {
    constexpr int points = 12;
    const std::string key = pump_key(config, stage, registry);
    const std::string name = stage_names(config).at(stage);
    const Rule rules = rules_for(config, registry).root;
    const Rule& rule = *rules.find(key);
    const double present = number_of(rule, key_in(config, key), key).value();
    const double threshold = times_threshold > 0 ? present / times_threshold : 0;
    const double highest = std::max(1.5 * present, 2.5 * threshold);
    Variation variation{key, rule, {}};
    for (int point = 0; point < points; ++point) {
        // One just below the threshold shows the kink, and the steps grow from there.
        const double share = std::pow((point + (threshold > 0 ? 0.0 : 1.0)) / points, 1.3);
        variation.levels.push_back({point == 0 && threshold > 0
                                        ? 0.98 * threshold
                                        : std::lerp(threshold, highest, share)});
    }
    const Study study(config, {variation}, false, registry);
    for (const Level& level : variation.levels) {
        if (const std::optional<Json> summary = unless_refused<RunError>([&] {
                return json_of(
                    study.run(parse_setup(study.document({level}, options), registry), options)
                        ->summary());
            })) {
            done(level.number.value(), name.empty() ? *summary : summary->at("stages").at(name));
        }
    }
}

}  // namespace triwave
