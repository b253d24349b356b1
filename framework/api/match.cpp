#include "api/match.hpp"

#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "api/run.hpp"
#include "setup/foresight.hpp"

namespace triwave {
namespace {

/// A question is worth asking even if a plugin or a file of the config fails.
constexpr auto attempt = [](const auto& step) { return unless_refused<std::runtime_error>(step); };

void read_waves(const Json& whole, std::size_t stage, Registry& registry, Question& question) {
    const Json config = stage_config(whole, stage);
    const std::optional<ConfigRules> rules =
        attempt([&] { return process_rules(config, registry); }).value_or(std::nullopt);
    if (!rules) {
        return;
    }
    question.mixing = mixing_of(*rules);
    const plugin::Triad& triad = rules->triads.front();
    const std::array waves = {triad.a, triad.b, triad.c};
    const auto wavelength = [&](std::size_t place) {
        const std::optional<double> given =
            number_in(config, "waves." + rules->wave_names[waves[place]] + ".wavelength");
        return given ? given : attempt([&] {
            return foresee(parse_setup(whole, registry), registry)
                .at(stage)
                .cut.waves[place]
                .wavelength_m;
        });
    };
    question.query.first_m = wavelength(0);
    const std::string driver =
        "waves." +
        rules->wave_names[question.mixing == Mixing::down_conversion ? triad.c : triad.a];
    question.query.duration_s = number_in(config, driver + ".duration");
    question.query.waist_m = number_in(config, driver + ".waist");
    if (question.mixing == Mixing::sfg) {
        question.query.second_m = wavelength(1);
    } else if (question.mixing == Mixing::down_conversion) {
        question.query.pump_m = wavelength(2);
        const double crossing_rad =
            number_in(config, "waves." + rules->wave_names[triad.a] + ".tilt_x").value_or(0) -
            number_in(config, driver + ".tilt_x").value_or(0);
        question.noncollinear = crossing_rad != 0;
        question.crossing_rad = question.noncollinear ? std::optional(crossing_rad) : std::nullopt;
    }
}

}  // namespace

Question question_in(const Json& whole, Registry& registry, std::size_t stage) {
    const Json config = stage_config(whole, stage);
    Question question;
    const Json crystal = key_in(config, "crystal.material");
    if (crystal.is_object()) {
        question.definition = dumped(crystal);
    } else if (crystal.is_string()) {
        const std::optional<Material> material =
            attempt([&] { return find_material(registry, crystal.get<std::string>()); });
        question.crystal = material && !material->blank() ? material->id() : "";
    }
    read_waves(whole, stage, registry, question);
    MatchQuery& query = question.query;
    query.temperature_K = number_in(config, "crystal.temperature");
    if (is_solved(key_in(config, "crystal.temperature"))) {
        query.solve = Unknown::temperature;
        query.period_m = number_in(config, "crystal.poling_period");
    }
    query.length_m = number_in(config, "crystal.length").value_or(query.length_m);
    query.poling_order = static_cast<int>(number_in(config, "crystal.poling_order").value_or(1));
    query.duty_cycle = number_in(config, "crystal.duty_cycle").value_or(query.duty_cycle);
    query.miller_scaling = key_in(config, "crystal.miller_scaling") == true;
    return question;
}

MatchAnswer answer_to(const Question& question, Registry& registry) {
    return question.ranking()
               ? rank_materials(registry, question.query)
               : answer_query(material_for(question, {question.crystal}, registry), question.query);
}

Material material_for(const Question& question, const MatchSolution& solution, Registry& registry) {
    return question.definition.empty() ? find_material(registry, solution.material)
                                       : define_material(registry, question.definition);
}

std::vector<NoncollinearSolution> crossed_solutions(const Question& question, Registry& registry) {
    if (question.ranking()) {
        throw InputError("material", "choose one crystal for crossed beams");
    }
    return design_noncollinear(material_for(question, {question.crystal}, registry),
                               {question.query, question.crossing_rad,
                                question.intensity_W_per_m2.value_or(usual_pump_W_per_m2)});
}

}  // namespace triwave
