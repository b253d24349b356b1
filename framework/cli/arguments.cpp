#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <charconv>

#include "api/basics.hpp"

namespace triwave::cli {
namespace {

namespace po = boost::program_options;

po::options_description description_of(const std::vector<Flag>& flags) {
    po::options_description description;
    for (const Flag& flag : flags) {
        const std::string names = flag.letter == '\0' ? flag.name : flag.name + ',' + flag.letter;
        if (flag.value.empty()) {
            description.add_options()(names.c_str(), flag.help.c_str());
        } else {
            description.add_options()(
                names.c_str(), po::value<std::string>()->value_name(flag.value), flag.help.c_str());
        }
    }
    return description;
}

std::vector<po::option> parse(const std::vector<Flag>& flags,
                              const std::vector<std::string>& words) {
    // An abbreviation that works today would break when a later release adds a flag.
    constexpr int style =
        po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
    const po::options_description description = description_of(flags);
    try {
        return po::command_line_parser(words).options(description).style(style).run().options;
    } catch (const po::unknown_option& fault) {
        std::vector<std::string> known;
        known.reserve(flags.size());
        for (const Flag& flag : flags) {
            known.push_back("--" + flag.name);
        }
        const std::string name = split(fault.get_option_name(), '=').front();
        throw InputError(fmt::format("there is no option {}. {}", name, suggestion(name, known)));
    } catch (const po::error& fault) {
        throw InputError(fault.what());
    }
}

/// Such as "  -o, --output DIR". The man page is made from this form.
std::string heading_of(const Flag& flag) {
    return fmt::format("  {}--{}{}{}", flag.letter == '\0' ? "" : fmt::format("-{}, ", flag.letter),
                       flag.name, flag.value.empty() ? "" : " ", flag.value);
}

}  // namespace

std::string describe_flags(const std::vector<Flag>& flags) {
    constexpr std::size_t line_length = 80;
    std::size_t column = 0;
    for (const Flag& flag : flags) {
        column = std::max(column, heading_of(flag).size() + 1);
    }
    std::string text = "Options:\n";
    for (const Flag& flag : flags) {
        std::string line = fmt::format("{:{}}", heading_of(flag), column);
        for (const std::string& word : split(flag.help, ' ')) {
            if (line.size() > column && line.size() + 1 + word.size() > line_length) {
                text.append(line).push_back('\n');
                line.assign(column, ' ');
            }
            line.append(" ").append(word);
        }
        text.append(line).push_back('\n');
    }
    return text;
}

Arguments::Arguments(const Syntax& syntax, const std::vector<std::string>& words) {
    for (const po::option& option : parse(syntax.flags, words)) {
        const auto flag = std::find_if(syntax.flags.begin(), syntax.flags.end(),
                                       [&](const Flag& f) { return f.name == option.string_key; });
        const std::string word = option.value.empty() ? "" : option.value.front();
        if (flag == syntax.flags.end()) {
            operands_.push_back(word);
            continue;
        }
        if (!flag->value.empty() && (word.empty() || word.starts_with("--"))) {
            throw InputError(
                fmt::format("--{0} needs a value: --{0} {1}", flag->name, flag->value));
        }
        if (!flag->value.empty() && !flag->repeats && has(flag->name)) {
            throw InputError(fmt::format("--{} is given twice. Keep one.", flag->name));
        }
        given_[flag->name].push_back(word);
    }
    if (has("help")) {
        return;
    }
    const std::size_t count = operands_.size();
    if (count > syntax.operands.size()) {
        throw InputError(
            fmt::format("\"{}\" is one argument too many. Put a value that has a space in quotes.",
                        operands_[syntax.operands.size()]));
    }
    if (count < syntax.operands.size() && !syntax.operands[count].starts_with('[')) {
        throw InputError(fmt::format("{} is missing. See --help.", syntax.operands[count]));
    }
}

std::vector<std::string> Arguments::values(const std::string& flag) const {
    return has(flag) ? given_.at(flag) : std::vector<std::string>();
}

std::string Arguments::value(const std::string& flag, const std::string& otherwise) const {
    return has(flag) ? given_.at(flag).back() : otherwise;
}

std::uint64_t Arguments::count(const std::string& flag, std::uint64_t most,
                               std::uint64_t otherwise) const {
    if (!has(flag)) {
        return otherwise;
    }
    const std::string text = value(flag);
    const char* end = text.data() + text.size();
    std::uint64_t number = 0;
    if (std::from_chars(text.data(), end, number).ptr != end || number < 1 || number > most) {
        throw InputError(fmt::format("--{}", flag),
                         fmt::format("\"{}\" is not a whole number from 1 to {}", text, most));
    }
    return number;
}

}  // namespace triwave::cli
