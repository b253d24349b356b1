#include "config/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

#include "config/encoding.hpp"
#include "config/file.hpp"
#include "core/errors.hpp"
#include "core/text.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

constexpr std::size_t max_json_bytes = 4 * mebibyte;
constexpr std::size_t max_depth = 64;
constexpr std::size_t max_keys = 2000;  // An ordered object takes quadratic time to fill.

/// The parser's reason, without its own position and the raw bytes that it quotes.
std::string syntax_reason(std::string_view what) {
    const std::size_t dash = what.find(" - ");
    if (dash == std::string_view::npos) {
        return "a number is too large";
    }
    what.remove_prefix(dash + 3);
    return std::string(what.substr(0, what.find("; last read")));
}

/// A pass that builds nothing, and finds what the parser would let through or not place.
class Proofreader final : public nlohmann::json_sax<Json> {
public:
    Proofreader(std::string_view text, std::string_view source)
        : text_(text), source_(source), stream_(std::string(text)) {}

    void run() {
        if (const std::size_t zero = text_.find('\0'); zero != std::string_view::npos) {
            refuse(zero + 1, "there is a zero byte, so this is not text.");
        }
        Json::sax_parse(stream_, this, Json::input_format_t::json, /*strict=*/true,
                        /*ignore_comments=*/true);
    }

    bool null() override { return element(); }
    bool boolean(bool /*value*/) override { return element(); }
    bool number_integer(number_integer_t /*value*/) override { return element(); }
    bool number_unsigned(number_unsigned_t /*value*/) override { return element(); }
    bool number_float(number_float_t /*value*/, const string_t& /*text*/) override {
        return element();
    }
    bool string(string_t& /*value*/) override { return element(); }
    bool binary(binary_t& /*value*/) override { return element(); }
    bool start_object(std::size_t /*size*/) override { return open(); }
    bool start_array(std::size_t /*size*/) override { return open(); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool key(string_t& name) override {
        Level& level = levels_.back();
        level.key = name;
        const auto [first, fresh] = level.key_ends.emplace(name, bytes_read());
        if (!fresh) {
            refuse(bytes_read(), fmt::format("{} is given twice, first on line {}. Keep one.",
                                             path(), line_number(first->second)));
        }
        if (level.key_ends.size() > max_keys) {
            refuse(bytes_read(), fmt::format("an object may have at most {} keys.", max_keys));
        }
        return true;
    }

    bool parse_error(std::size_t position, const std::string& /*token*/,
                     const Json::exception& fault) override {
        const std::string_view before = text_.substr(0, last_index(position));
        const std::string_view line = text_.substr(before.rfind('\n') + 1);
        const bool closing = position <= text_.size() &&
                             (text_[before.size()] == '}' || text_[before.size()] == ']');
        refuse(position, fmt::format("this is not valid JSON: {}. The line is: {}",
                                     closing && trimmed(before).ends_with(',')
                                         ? "remove the comma before the closing bracket"
                                         : syntax_reason(fault.what()),
                                     excerpt(trimmed(line.substr(0, line.find('\n'))))));
    }

private:
    struct Level {
        std::map<std::string, std::size_t> key_ends{};  ///< Empty in a list.
        std::string key{};
        std::size_t elements = 0;
    };

    bool element() {
        if (!levels_.empty()) {
            ++levels_.back().elements;
        }
        return true;
    }
    bool open() {
        if (levels_.size() == max_depth) {
            refuse(bytes_read(), fmt::format("brackets may nest at most {} deep.", max_depth));
        }
        levels_.emplace_back();
        return true;
    }
    bool close() {
        levels_.pop_back();
        return element();
    }

    [[nodiscard]] std::string path() const {
        std::vector<std::string> parts;
        parts.reserve(levels_.size());
        for (const Level& level : levels_) {
            parts.push_back(level.key_ends.empty() ? std::to_string(level.elements)
                                                   : excerpt(level.key));
        }
        return joined(parts, ".");
    }
    std::size_t bytes_read() { return stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in); }
    /// The index of the last of the first `count` bytes.
    [[nodiscard]] std::size_t last_index(std::size_t count) const {
        return std::clamp<std::size_t>(count, 1, text_.size()) - 1;
    }
    [[nodiscard]] std::size_t line_number(std::size_t count) const {
        return 1 + std::count(text_.begin(), text_.begin() + last_index(count), '\n');
    }
    [[noreturn]] void refuse(std::size_t count, std::string_view reason) const {
        throw InputError(fmt::format("{}, line {}: {}", source_, line_number(count), reason));
    }

    std::string_view text_;
    std::string_view source_;
    std::istringstream stream_;  // Unlike a string, it tells how far the parser has read.
    std::vector<Level> levels_;
};

/// What read_text_file() gives, and whether the file was Unicode.
std::pair<std::string, bool> decoded_file(const std::filesystem::path& file) {
    try {
        const std::string bytes = read_bytes(file);
        refuse_shift_jis(bytes);
        return {decode_text(bytes), is_unicode(bytes)};
    } catch (const InputError& fault) {
        throw InputError(fmt::format("{}: {}", plugin::to_utf8(file), fault.what()));
    }
}

}  // namespace

std::string read_text_file(const std::filesystem::path& file) { return decoded_file(file).first; }

Json parse_json(std::string_view text, std::string_view source_name) {
    if (trimmed(text).empty()) {
        throw InputError(fmt::format("{}: it is empty, and should hold JSON.", source_name));
    }
    if (text.size() > max_json_bytes) {
        throw InputError(fmt::format("{}: it is too large: the limit for JSON is {} MiB.",
                                     source_name, max_json_bytes / mebibyte));
    }
    Proofreader(text, source_name).run();
    std::istringstream stream{std::string(text)};
    return Json::parse(stream, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
}

Json read_json_file(const std::filesystem::path& file) {
    const auto [text, unicode] = decoded_file(file);
    try {
        return parse_json(text, plugin::to_utf8(file));
    } catch (const InputError& fault) {
        throw InputError(fmt::format(
            "{}{}", fault.what(),
            unicode ? ""
                    : "\nThe file was read as Windows-1252. If it has another encoding, save it "
                      "as UTF-8."));
    }
}

bool is_solved(const Json& setting) {
    const std::string word =
        setting.is_string() ? lower_case(trimmed(setting.get<std::string>())) : "";
    return word == "auto" || word == "best";
}

std::string path_as_text(const std::filesystem::path& path) {
    std::string bytes = plugin::to_utf8(path);
    if (is_unicode(bytes)) {
        return bytes;
    }
    std::string text;
    for (const unsigned char byte : bytes) {
        if (byte < 0x80) {
            text += static_cast<char>(byte);
        } else {
            text += {'\xEF', static_cast<char>(0x9CU | byte >> 6U),
                     static_cast<char>(0x80U | (byte & 0x3FU))};
        }
    }
    return text;
}

std::filesystem::path path_from_text(std::string text) {
    for (std::size_t at = 0; at + 2 < text.size(); ++at) {
        if (text[at] == '\xEF' && (text[at + 1] == '\x9E' || text[at + 1] == '\x9F')) {
            const unsigned high = text[at + 1] == '\x9E' ? 0x80 : 0xC0;
            text.replace(
                at, 3, 1,
                static_cast<char>(high | (static_cast<unsigned char>(text[at + 2]) & 0x3FU)));
        }
    }
    return plugin::to_path(text);
}

}  // namespace triwave
