#include "studies/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "config/document.hpp"
#include "core/text.hpp"
#include "report/resolved_config.hpp"
#include "setup/foresight.hpp"

namespace triwave {
namespace {

/// Also gathers what was said of the choices, since a config that has them written in gets no such
/// remark.
Json with_crystal_held(Json document, Registry& registry, const RunOptions& tuning,
                       Summary& remarks) {
    const Setup setup = parse_setup(document, registry);
    const std::vector<Experiment> experiments = foresee(setup, registry);
    RunOptions options{.threads = tuning.threads};
    if (tuning.progress) {
        options.progress = [&](const Progress& /*now*/) {
            return tuning.progress({"tuning the crystal", 0});
        };
    }
    // Only a run can tell where "best" lies.
    const Json tuned =
        std::ranges::any_of(
            setup.stages, [](const StageConfig& stage) { return stage.config.crystal.has_best(); })
            ? Simulation(setup, registry, options).run()->resolved_config()
            : Json();

    for (std::size_t stage = 0; stage < experiments.size(); ++stage) {
        const std::string& name = setup.stages[stage].name;
        write_crystal(document, setup.stages[stage], experiments[stage]);
        if (setup.stages[stage].config.crystal.has_best()) {
            set_key(document, stage_key(name, "crystal"),
                    key_in(tuned, stage_key(name, "crystal")));
        }

        for (const std::string& note : experiments[stage].cut.notes) {
            add_once(remarks.notes, Remark{stage_key(name, ""), note}.line());
        }
        for (const Remark& warning : experiments[stage].cut.warnings) {
            add_once(remarks.warnings, Remark{stage_key(name, warning.key), warning.text});
        }
    }
    return document;
}

/// A point `share` of the way through every numeric range at once.
Point along_the_ranges(const std::vector<Variation>& variations, Point point, double share) {
    for (std::size_t i = 0; i < point.size(); ++i) {
        const std::vector<Level>& levels = variations[i].levels;
        if (variations[i].rule.type == RuleType::number && levels.front().number &&
            levels.back().number) {
            point[i] = {std::lerp(*levels.front().number, *levels.back().number, share)};
        }
    }
    return point;
}

/// Whether a key moves the mismatch.
bool tunes(const Variation& variation) {
    return variation.rule.may_be_auto || variation.rule.key == "wavelength" ||
           variation.rule.key.starts_with("tilt_");
}

/// With an overridden index, "auto" sets dk to zero outright, and nothing could then detune it.
void refuse_tuning(const std::vector<Variation>& variations, const Json& given, const Json& held) {
    for (const Variation& variation : variations) {
        const std::string dk = stage_key(stage_of_key(variation.key), "crystal.delta_k");
        if (key_in(held, dk).is_null() || !key_in(given, dk).is_null()) {
            continue;
        }
        if (variation.rule.may_be_auto || variation.key.ends_with(".wavelength") ||
            variation.key.ends_with(".index") || variation.key.ends_with(".poling_order")) {
            throw InputError(variation.key,
                             "it cannot tune a crystal that has both an \"auto\" value and an "
                             "overridden index. Give a number for the first, or remove the second");
        }
    }
}

}  // namespace

Study::Study(const Json& document, std::vector<Variation> variations, bool retune,
             Registry& registry)
    : document_(dumped(document)),
      variations_(std::move(variations)),
      retune_(retune),
      registry_(registry) {}

std::unique_ptr<Outcome> Study::run(Setup setup, RunOptions options) const {
    options.cache = &cache_;
    return Simulation(std::move(setup), registry_, std::move(options)).run();
}

void Study::apply(Json& document, const Point& point) const {
    for (std::size_t i = 0; i < point.size(); ++i) {
        set_key(document, variations_[i].key, variations_[i].setting(point[i]));
    }
}

Json Study::document(const Point& point, const RunOptions& tuning) const {
    Json base = Json::parse(document_);
    if (!retune_) {
        // Another material, or another type of matching, is another crystal to buy.
        Point first;
        for (std::size_t i = 0; i < point.size(); ++i) {
            const Variation& variation = variations_[i];
            const bool other_crystal =
                variation.key.ends_with("crystal.material") ||
                (variation.rule.key == "polarization" && variation.rule.type == RuleType::text);
            if (other_crystal) {
                set_key(base, variation.key, variation.setting(point[i]));
            }
            first.push_back(other_crystal ? point[i] : variation.levels[0]);
        }
        const std::string unsolved = base.dump();
        const std::scoped_lock lock(mutex_);
        if (!held_.contains(unsolved)) {
            try {
                choose_polarizations(base, first);
                base = with_crystal_held(base, registry_, tuning, remarks_);
            } catch (const InputError&) {
                apply(base, first);  // The config may lack just the keys that are varied.
                base = with_crystal_held(base, registry_, tuning, remarks_);
            }
            held_[unsolved] = base.dump();
        }
        base = Json::parse(held_[unsolved]);
        refuse_tuning(variations_, Json::parse(document_), base);
    }
    apply(base, point);
    return base;
}

// With no "auto", the config as it is written may be far from the matching that the range crosses.
void Study::choose_polarizations(Json& base, const Point& first) const {
    constexpr int samples = 16;
    if (std::ranges::none_of(variations_, tunes)) {
        return;
    }
    const Setup written = parse_setup(base, registry_);
    std::vector<Experiment> best;
    // The field that the mixing can build up.
    const auto merit = [](const Experiment& one) {
        return std::abs(one.interactions[0].d_eff_m_per_V) /
               std::hypot(one.interactions[0].delta_k_per_m, 2 / one.length_m);
    };
    for (int sample = 0; sample <= samples; ++sample) {
        Json moved = base;
        apply(moved, along_the_ranges(variations_, first, 1.0 * sample / samples));
        std::vector<Experiment> here = unless_refused([&] {
                                           return foresee(parse_setup(moved, registry_), registry_);
                                       }).value_or(best);
        for (std::size_t stage = 0; stage < best.size(); ++stage) {
            here[stage] = merit(here[stage]) > merit(best[stage]) ? here[stage] : best[stage];
        }
        best = std::move(here);
    }
    for (std::size_t stage = 0; stage < best.size(); ++stage) {
        const StageConfig& own = written.stages[stage];
        std::vector<std::string> chosen;
        for (const NamedWave& wave : best[stage].waves) {
            const std::string key = stage_key(own.name, "waves." + wave.name + ".polarization");
            if (const std::string letters = best[stage].letters_of(wave);
                !own.config.crystal.has_auto() && !letters.empty() && key_in(base, key).is_null()) {
                set_key(base, key, letters);
                chosen.push_back(fmt::format("{} for the {}", letters, wave.name));
            }
        }
        if (!chosen.empty()) {
            add_once(remarks_.notes, Remark{stage_key(own.name, ""),
                                            "polarizations " + joined(chosen) +
                                                ": the choice that converts best within the range"}
                                         .line());
        }
    }
}

Json Study::remarks() const {
    const std::scoped_lock lock(mutex_);
    return {{"notes", remarks_.notes}, {"warnings", lines_of(remarks_.warnings)}};
}

Json Study::values(const Point& point) const {
    Json values = Json::object();
    for (std::size_t i = 0; i < point.size(); ++i) {
        values[variations_[i].key] = Variation::reported(point[i]);
    }
    return values;
}

Json Study::identity() const {
    Json axes = Json::array();
    for (const Variation& variation : variations_) {
        Json levels = Json::array();
        for (const Level& level : variation.levels) {
            levels.push_back(Variation::reported(level));
        }
        axes.push_back({{"key", variation.key}, {"unit", variation.rule.unit}, {"values", levels}});
    }
    return {{"config", Json::parse(document_)}, {"axes", axes}, {"retune", retune_}};
}

}  // namespace triwave
