#include "materials/document.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "config/encoding.hpp"
#include "core/errors.hpp"
#include "crystals/spelling.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::materials {

using plugin::BadInput;

Node::Node(std::shared_ptr<const Json> root, const Json* value, std::string path)
    : root_(std::move(root)),
      value_(value == nullptr || value->is_null() ? nullptr : value),
      path_(std::move(path)) {}

Node Node::parse(std::string_view text) {
    constexpr int deepest = 16;
    constexpr std::size_t most_keys = 256;
    if (text.size() > largest_file_bytes) {
        throw BadInput(fmt::format("it is larger than {} MiB", largest_file_bytes >> 20));
    }
    std::vector<std::set<std::string>> seen;
    const auto watch = [&](int depth, Json::parse_event_t event, const Json& value) {
        if (depth > deepest) {
            throw BadInput(fmt::format("it is nested more than {} deep", deepest));
        }
        if (event == Json::parse_event_t::object_start) {
            seen.emplace_back();
        } else if (event == Json::parse_event_t::object_end) {
            seen.pop_back();
        } else if (event == Json::parse_event_t::key) {
            if (!seen.back().insert(value.get<std::string>()).second) {
                throw BadInput(fmt::format("the key {} is given twice", value.dump()));
            }
            if (seen.back().size() > most_keys) {
                throw BadInput(fmt::format("an object has more than {} keys", most_keys));
            }
        }
        return true;
    };
    try {
        refuse_shift_jis(text);
        const auto root = std::make_shared<const Json>(
            respelled_crystal(Json::parse(decode_text(text), watch, true, true)));
        if (!root->is_object()) {
            throw BadInput("a crystal is a JSON object, such as {\"index\": {\"n\": \"1.5\"}}");
        }
        return {root, root.get(), ""};
    } catch (const InputError& fault) {
        throw BadInput(fault.what());
    } catch (const Json::exception& fault) {
        const std::string_view reason = fault.what();
        throw BadInput(fmt::format("it is not JSON:{}", reason.substr(reason.find(']') + 1)));
    }
}

std::vector<Node> Node::sets() const {
    constexpr std::size_t most_sets = 64;
    const Node version = (*this)["version"];
    if (version.number(1) != 1) {
        version.fail("this program reads version 1 of the crystal format");
    }
    const Node list = (*this)["sets"];
    if (!list) {
        return {*this};
    }
    const std::vector<Node> items = list.items();
    if (items.empty() || items.size() > most_sets) {
        list.fail(fmt::format("give 1 to {} formula sets", most_sets));
    }
    std::vector<Node> sets;
    for (const Node& item : items) {
        if (item["id"].text().empty()) {
            item["id"].fail("each set needs one, such as \"BBO-Kato1986\"");
        }
        const auto merged = std::make_shared<Json>(*value_);
        merged->erase("sets");
        for (const auto& [key, value] : item.value_->items()) {
            Json& target = (*merged)[key];
            if (key == "notes" && target.is_array() && value.is_array()) {
                target.insert(target.begin(), value.begin(), value.end());
            } else if ((key == "sources" || key == "coefficients") && target.is_object() &&
                       value.is_object()) {
                target.update(value);
            } else {
                target = value;
            }
        }
        sets.push_back({merged, merged.get(), ""});
    }
    return sets;
}

bool Node::is_number() const { return value_ != nullptr && value_->is_number(); }
bool Node::is_text() const { return value_ != nullptr && value_->is_string(); }
bool Node::is_object() const { return value_ != nullptr && value_->is_object(); }

Node Node::operator[](std::string_view key) const {
    const Json* member = nullptr;
    if (value_ != nullptr) {
        if (!is_object()) {
            fail("it must be an object, in { }");
        }
        const auto found = value_->find(std::string(key));
        member = found == value_->end() ? nullptr : &*found;
    }
    return {root_, member, (path_.empty() ? "" : path_ + ".").append(key)};
}

std::vector<std::string_view> Node::keys() const {
    std::vector<std::string_view> keys;
    if (is_object()) {
        for (auto member = value_->begin(); member != value_->end(); ++member) {
            keys.emplace_back(member.key());
        }
    } else if (value_ != nullptr) {
        fail("it must be an object, in { }");
    }
    return keys;
}

void Node::allow(std::string_view known) const {
    const std::string padded = fmt::format(", {}, ", known);
    for (const std::string_view key : keys()) {
        if (key.find(',') != std::string::npos ||
            padded.find(fmt::format(", {}, ", key)) == std::string::npos) {
            (*this)[key].fail(fmt::format("unknown key. Known: {}", known));
        }
    }
}

std::vector<Node> Node::items() const {
    std::vector<Node> items;
    if (value_ != nullptr) {
        if (!value_->is_array()) {
            fail("it must be a list, in [ ]");
        }
        for (const Json& item : *value_) {
            items.push_back({root_, &item, fmt::format("{}[{}]", path_, items.size())});
        }
    }
    return items;
}

const Node& Node::required() const {
    if (value_ == nullptr) {
        fail("it is missing");
    }
    return *this;
}

double Node::number(double otherwise) const {
    if (value_ != nullptr && !is_number()) {
        fail("it must be a bare number: the unit is in the key");
    }
    return value_ == nullptr ? otherwise : value_->get<double>();
}

double Node::positive() const {
    if (number() <= 0) {
        fail("it must be above zero");
    }
    return number();
}

bool Node::flag() const {
    if (value_ != nullptr && !value_->is_boolean()) {
        fail("it must be true or false");
    }
    return value_ != nullptr && value_->get<bool>();
}

std::string_view Node::text() const {
    if (value_ == nullptr) {
        return "";
    }
    if (!is_text()) {
        fail("it must be text, in quotes");
    }
    return value_->get_ref<const std::string&>();
}

std::string Node::dump() const { return value_ == nullptr ? "null" : value_->dump(); }

void Node::fail(std::string_view reason) const {
    throw BadInput(fmt::format("{}{}{}", path_, path_.empty() ? "" : ": ", reason));
}

}  // namespace triwave::materials
