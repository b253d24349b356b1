#include "core/json.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"

namespace triwave {

Json::json_pointer pointer_to(std::string_view dotted_path) {
    Json::json_pointer pointer;
    for (const std::string& part : split(dotted_path, '.')) {
        pointer.push_back(part);
    }
    return pointer;
}

double number_at(const Json& json, std::string_view dotted_path, double otherwise) {
    const Json::json_pointer place = pointer_to(dotted_path);
    return json.contains(place) && json[place].is_number() ? json[place].get<double>() : otherwise;
}

std::string dumped(const Json& json, int indent) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace triwave
