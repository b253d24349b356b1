// From the words of a question about phase matching to its answer.
#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "api/match.hpp"

namespace triwave {
namespace {

struct FlagUnit {
    const char* si;
    const char* usual;
};
constexpr FlagUnit wavelength_unit{"m", "nm"};
constexpr FlagUnit period_unit{"m", "um"};
constexpr FlagUnit angle_unit{"rad", "deg"};
constexpr FlagUnit temperature_unit{"K", "C"};

double quantity(const std::string& flag, const std::string& text, FlagUnit unit) {
    return blaming("--" + flag, [&] {
        const double value = parse_quantity(text, unit.si, unit.usual);
        if (!(value > 0) && unit.si != std::string_view("rad")) {
            throw InputError(fmt::format("\"{}\" must be above 0 {}", text, unit.si));
        }
        return value;
    });
}

template <class Number>
std::optional<Number> number(const std::string& text) {
    Number value{};
    const auto [end, fault] = [&] {
        if constexpr (std::is_integral_v<Number>) {
            return std::from_chars(text.data(), text.data() + text.size(), value);
        } else {
            return read_number(text.data(), text.data() + text.size(), value);
        }
    }();
    return fault == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                    : std::nullopt;
}

std::size_t place_among(const std::string& flag, const std::string& word,
                        const std::vector<std::string>& known) {
    const auto found = std::find(known.begin(), known.end(), lower_case(word));
    if (found == known.end()) {
        throw InputError(fmt::format("--{}", flag),
                         fmt::format("\"{}\" is not known. {}", word, suggestion(word, known)));
    }
    return found - known.begin();
}

int order_of(const std::string& text) {
    const int order = number<int>(text).value_or(0);
    if (order < 1 || order > 999) {
        throw InputError("--order",
                         fmt::format("\"{}\" is not a whole number from 1 to 999", text));
    }
    return order;
}

MatchQuery query_of(const MatchRequest& request) {
    const auto given = [&](const std::string& flag, FlagUnit unit) {
        return request.has(flag) ? std::optional(quantity(flag, request.value(flag), unit))
                                 : std::nullopt;
    };
    MatchQuery query{.pump_m = given("pump", wavelength_unit),
                     .polarizations = joined(split(request.value("polarizations"), ','), ""),
                     .plane = request.value("plane"),
                     .theta_rad = given("theta", angle_unit),
                     .phi_rad = given("phi", angle_unit),
                     .temperature_K = given("temperature", temperature_unit),
                     .period_m = given("period", period_unit),
                     .poling_order = order_of(request.value("order", "1")),
                     .duty_cycle = number<double>(request.value("duty-cycle", "0.5")).value_or(0),
                     .miller_scaling = request.has("miller")};
    query.length_m = given("length", {"m", "mm"}).value_or(query.length_m);
    query.duration_s = given("duration", {"s", "fs"});
    query.waist_m = given("waist", {"m", "um"});
    if (request.has("wavelengths")) {
        const std::vector<std::string> words = split(request.value("wavelengths"), ',');
        if (words.size() > 2) {
            throw InputError("--wavelengths",
                             "give only the two long ones, such as 1064nm,1064nm. Their sum "
                             "follows");
        }
        query.first_m = quantity("wavelengths", words[0], wavelength_unit);
        if (words.size() == 2) {
            query.second_m = quantity("wavelengths", words[1], wavelength_unit);
        }
    }
    if (request.has("solve")) {
        query.solve =
            static_cast<Unknown>(place_among("solve", request.value("solve"), unknown_names()));
    }
    return query;
}

Scan scan_of(const std::string& text) {
    const std::vector<std::string> sides = split(text, '=');
    const std::vector<std::string> range = split(sides.back(), ':');
    if (sides.size() != 2 || range.size() != 3) {
        throw InputError(
            "--scan",
            fmt::format("\"{}\" is not KEY=FROM:TO:COUNT, such as temperature=20C:200C:50", text));
    }
    const auto swept = static_cast<Swept>(place_among("scan", sides[0], swept_names()));
    const std::array units = {temperature_unit, period_unit, angle_unit, angle_unit, angle_unit};
    const auto place = static_cast<std::size_t>(swept);
    const FlagUnit unit = place < units.size() ? units[place] : wavelength_unit;
    constexpr std::size_t most = 100000;
    const std::size_t count = number<std::size_t>(range[2]).value_or(0);
    if (count < 2 || count > most) {
        throw InputError(
            "--scan",
            fmt::format("the count \"{}\" is not a whole number from 2 to {}", range[2], most));
    }
    return {swept, quantity("scan", range[0], unit), quantity("scan", range[1], unit), count};
}

NoncollinearQuery noncollinear_query(const MatchRequest& request, const MatchQuery& match) {
    NoncollinearQuery query{
        match,
        {},
        quantity("intensity", request.value("intensity", "1 GW/cm^2"), {"W/m^2", "GW/cm^2"})};
    if (const std::string angle = request.value("noncollinear"); lower_case(angle) != "best") {
        query.angle_rad = quantity("noncollinear", angle, angle_unit);
        if (std::abs(*query.angle_rad) > 0.5) {
            throw InputError("--noncollinear",
                             "the angle inside the crystal may be at most 0.5 rad, or 28.6 deg");
        }
    }
    return query;
}

/// The flag that stands for a key of the host, or else that key.
std::string flag_for(const std::string& key) {
    constexpr std::array<std::array<std::string_view, 2>, 14> flags = {
        {{"wavelength", "wavelengths"},
         {"wavelengths", "wavelengths"},
         {"polarization", "polarizations"},
         {"polarizations", "polarizations"},
         {"poling_period", "period"},
         {"duty_cycle", "duty-cycle"},
         {"miller_scaling", "miller"},
         {"material", "material"},
         {"temperature", "temperature"},
         {"theta", "theta"},
         {"phi", "phi"},
         {"plane", "plane"},
         {"solve", "solve"},
         {"scan", "scan"}}};
    for (const auto& [name, flag] : flags) {
        if (key.substr(key.rfind('.') + 1) == name) {
            return fmt::format("--{}", flag);
        }
    }
    return key;
}

MatchReply unflagged_reply(const MatchRequest& request, const MatchQuery& query,
                           Registry& registry) {
    if (!request.has("material")) {
        return {.answer = rank_materials(registry, query), .ranking = true};
    }
    const Material material = find_material(registry, request.value("material"));
    MatchReply reply;
    if (request.has("noncollinear")) {
        reply.crossed_query = noncollinear_query(request, query);
        reply.crossed = design_noncollinear(material, reply.crossed_query);
        for (const NoncollinearSolution& solution : reply.crossed) {
            add_once(reply.answer.warnings, solution.match.cut.warnings);
        }
    } else if (request.has("scan")) {
        const TuningCurve& curve =
            reply.curve.emplace(tuning_curve(material, query, scan_of(request.value("scan"))));
        reply.answer = {{}, curve.nearest, curve.notes, curve.warnings};
    } else {
        reply.answer = answer_query(material, query);
    }
    return reply;
}

}  // namespace

MatchReply reply_to(const MatchRequest& request, Registry& registry) {
    const MatchQuery query = query_of(request);
    if (request.has("scan") && !request.has("material")) {
        throw InputError("--scan needs a crystal: --material NAME");
    }
    const bool crossed = request.has("noncollinear");
    if (crossed && (!request.has("material") || request.has("scan"))) {
        throw InputError("--noncollinear",
                         "it needs a crystal, as --material NAME, and takes no --scan");
    }
    if (request.has("intensity") && !crossed) {
        throw InputError("--intensity",
                         "it is for the gain that --noncollinear gives. Add that, with 0deg for "
                         "collinear waves");
    }
    try {
        return unflagged_reply(request, query, registry);
    } catch (const InputError& fault) {
        throw InputError(flag_for(fault.key()), fault.reason());
    }
}

Json json_of(const MatchReply& reply) {
    Json document = Json::object();
    Json solutions = Json::array();
    for (const MatchSolution& solution : reply.answer.solutions) {
        solutions.push_back(solution_json(solution));
    }
    for (const NoncollinearSolution& solution : reply.crossed) {
        solutions.push_back(solution_json(solution));
    }
    if (reply.curve) {
        document["scan"] = swept_names()[static_cast<std::size_t>(reply.curve->swept)];
        for (const TuningPoint& point : reply.curve->points) {
            solutions.push_back(
                {{"scan_value", point.value}, {"turning_point", point.turning_point}});
            solutions.back().update(solution_json(point.solution));
        }
    }
    document["solutions"] = solutions;
    std::vector<std::string> notes = reply.answer.notes;
    if (solutions.empty()) {
        notes.insert(notes.begin(), "nothing phase-matches");
        if (const std::optional<MatchSolution>& nearest = reply.answer.nearest) {
            document["nearest"] = solution_json(*nearest);
            notes[0] += fmt::format(". The nearest is {} in {}, with dk = {:.4g} /mm",
                                    nearest->polarizations(), nearest->material,
                                    nearest->cut.delta_k_per_m / 1e3);
        }
    }
    std::vector<std::string> warnings;
    for (const Remark& warning :
         reply.answer.warnings) {  // One flag may stand for the keys of two waves.
        add_once(warnings, Remark{flag_for(warning.key), warning.text}.line());
    }
    document["notes"] = notes;
    document["warnings"] = warnings;
    return document;
}

}  // namespace triwave
