#include "report/summary.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/setup.hpp"

namespace triwave {

Timing& Timing::operator+=(const Timing& more) {
    propagation_s += more.propagation_s;
    total_s += more.total_s;
    passes += more.passes;
    linear_parts += more.linear_parts;
    planes += more.planes;
    reused_stages += more.reused_stages;
    if (more.resumed_linear_parts) {
        resumed_linear_parts = resumed_linear_parts.value_or(0) + *more.resumed_linear_parts;
    }
    return *this;
}

Figures Summary::own_figures() const {
    Figures all = measured;
    const FigureWriter writer{all, FigureKind::diagnostic};
    if (error_estimate) {
        writer.number("error_estimate", *error_estimate);
    }
    if (verification) {
        writer.under("verify").append(verification->settings);
    }
    if (forecast) {
        const FigureWriter cost = writer.of(FigureKind::cost).under("forecast");
        cost.number("memory", forecast->memory_bytes, "B");
        if (forecast->device_memory_bytes > 0) {
            cost.number("device_memory", forecast->device_memory_bytes, "B");
        }
        cost.count("passes", forecast->passes);
        if (forecast->time_s) {
            cost.number("time", *forecast->time_s, "s");
        }
    }
    if (timing) {
        const FigureWriter cost = writer.of(FigureKind::cost).under("timing");
        cost.number("propagation", timing->propagation_s, "s");
        cost.number("total", timing->total_s, "s");
        cost.count("passes", timing->passes);
        cost.count("linear_parts", timing->linear_parts);
        cost.count("planes", timing->planes);
        if (timing->resumed_linear_parts) {
            cost.count("resumed_linear_parts", *timing->resumed_linear_parts);
        }
        if (timing->reused_stages > 0) {
            cost.count("reused_stages", timing->reused_stages);
        }
    }
    return all;
}

Figures Summary::figures() const {
    Figures all = own_figures();
    for (const Summary& stage : stages) {
        FigureWriter{all, FigureKind::setting}
            .under("stages")
            .under(stage.name)
            .append(stage.own_figures());
    }
    return all;
}

Summary summary_of_stages(std::vector<Summary> stages) {
    const Summary& last = stages.back();
    if (last.name.empty()) {
        return last;
    }
    Summary whole{.grid = last.grid, .measured = last.measured, .verification = last.verification};
    for (const Summary& stage : stages) {
        if (stage.error_estimate && stage.timing) {
            whole.error_estimate =
                std::max(whole.error_estimate.value_or(0), *stage.error_estimate);
            whole.timing = whole.timing.value_or(Timing{}) += *stage.timing;
        }
        if (const std::optional<CostForecast>& own = stage.forecast) {
            const CostForecast before = whole.forecast.value_or(CostForecast{.time_s = 0});
            whole.forecast = {std::max(before.memory_bytes, own->memory_bytes),
                              std::max(before.device_memory_bytes, own->device_memory_bytes),
                              before.time_s && own->time_s
                                  ? std::optional(*before.time_s + *own->time_s)
                                  : std::nullopt,
                              before.passes + own->passes};
        }
        for (const std::string& note : stage.notes) {
            whole.notes.push_back(stage_key(stage.name, "") + ": " + note);
        }
        for (const Remark& warning : stage.warnings) {
            whole.warnings.push_back(
                {stage_key(stage.name, warning.key), warning.text, warning.kind});
        }
    }
    whole.stages = std::move(stages);
    return whole;
}

Json json_of(const Summary& summary) {
    Json json = Json::object();
    for (const Figure& figure : summary.own_figures()) {
        std::visit([&](const auto& value) { json[pointer_to(figure.path)] = value; }, figure.value);
    }
    if (summary.verification) {
        Json& list = json["verify"]["figures"] = Json::array();
        for (const Comparison& one : summary.verification->figures) {
            list.push_back({{"path", one.path},
                            {"value", one.value},
                            {"finer", one.finer},
                            {"change", one.change}});
        }
    }
    json["notes"] = summary.notes;
    json["warnings"] = lines_of(summary.warnings);
    for (const Summary& stage : summary.stages) {
        json["stages"][stage.name] = json_of(stage);
    }
    return json;
}

}  // namespace triwave
