#include "editing/wording.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <mutex>

#include "config/rules.hpp"
#include "core/figures.hpp"
#include "core/text.hpp"
#include "optics/material.hpp"

namespace triwave {
namespace {

using Words = std::vector<std::string>;
using Wording = std::pair<std::string_view, std::string_view>;

/// Any other name is its own label, with spaces for its underscores.
constexpr Wording names[] = {{"after", "Optics behind it"},
                             {"b_integral", "B integral"},
                             {"bandwidth_fwhm", "Bandwidth (FWHM)"},
                             {"best_gdd", "Best GDD"},
                             {"compressing_gdd", "Compressing GDD"},
                             {"d_eff", "d_eff"},
                             {"delta_k", "Mismatch Δk"},
                             {"dn_dT", "dn/dT"},
                             {"duration_fwhm", "Duration (FWHM)"},
                             {"duration_rms", "Duration (rms)"},
                             {"field", "Field from an array"},
                             {"fod", "FOD"},
                             {"fresnel", "Uncoated faces"},
                             {"from", "Source"},
                             {"gdd", "GDD"},
                             {"gouy_x", "Gouy phase x"},
                             {"gouy_y", "Gouy phase y"},
                             {"gvd", "GVD"},
                             {"image", "Camera image"},
                             {"input", "Input mirror"},
                             {"input1", "Input 1"},
                             {"input2", "Input 2"},
                             {"m2", "Beam quality M²"},
                             {"m2_x", "M² x"},
                             {"m2_y", "M² y"},
                             {"max_rise", "Largest rise"},
                             {"miller_scaling", "Miller scaling"},
                             {"n2", "n₂"},
                             {"nt", "Points in t"},
                             {"nx", "Points in x"},
                             {"ny", "Points in y"},
                             {"optics", "Material data"},
                             {"output", "Output mirror"},
                             {"path", "Optics on the way"},
                             {"phi", "Angle φ"},
                             {"return", "Return path"},
                             {"signal_harmonic", "Doubled signal"},
                             {"thermal", "Heating"},
                             {"theta", "Angle θ"},
                             {"third", "Third harmonic"},
                             {"tod", "TOD"},
                             {"tpa", "TPA"},
                             {"vector_delta_k", "Vector mismatch Δk"},
                             {"walk_off", "Walk-off"},
                             {"walk_off_y", "Walk-off y"},
                             {"xi", "Focusing ξ"}};

constexpr Wording processes[] = {{"shg", "Second harmonic"},
                                 {"sfg", "Sum frequency"},
                                 {"dfg", "Difference frequency"},
                                 {"opa", "Parametric amplifier"},
                                 {"opg", "Parametric generator"},
                                 {"opo", "Parametric oscillator"},
                                 {"cascade", "Two processes in one crystal"}};

/// What messages say to someone at a terminal or in a file, and what stands for it in a form.
constexpr Wording phrases[] = {{"`triwave sweep --shots`", "A sweep with several noise shots"},
                               {", with -o to name its folder", ""},
                               {", or replace it with --force", ""},
                               {", such as --pump 400nm --wavelengths 600nm", ""},
                               {"--shots: ", ""},
                               {"\"wavelength_um\": [low, high]", "the fitted range"},
                               {"\"wavelength_um\"", "the fitted range"},
                               {"Write [low, high], with", "Give a range with"},
                               {"\"d_pm_per_V\"", "d coefficients"},
                               {"`", ""}};

constexpr Wording symbols[] = {{"dk", "Δk"},
                               {"theta", "θ"},
                               {"phi", "φ"},
                               {"xi", "ξ"},
                               {"input1", "input 1"},
                               {"input2", "input 2"},
                               {"signal_harmonic", "doubled signal"}};

template <class Table>
std::optional<std::string> found_in(const Table& table, std::string_view name) {
    const auto found = std::ranges::find(table, name, &Wording::first);
    return found == std::end(table) ? std::nullopt : std::optional(std::string(found->second));
}

struct CrystalLabels {
    std::mutex mutex;
    std::map<std::string, std::string, std::less<>> by_id;
};

CrystalLabels& crystal_labels() {
    static CrystalLabels labels;
    return labels;
}

bool is_letter(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

std::string with_capital(std::string text) {
    if (!text.empty() && text[0] >= 'a' && text[0] <= 'z' && !text.starts_with("d_eff")) {
        text[0] = static_cast<char>(text[0] - 'a' + 'A');
    }
    return text;
}

/// Symbols and acronyms keep their capitals.
std::string within_sentence(std::string label) {
    const bool word = label.size() > 1 && label[1] >= 'a' && label[1] <= 'z' &&
                      !label.starts_with("Miller") && !label.starts_with("Gouy") &&
                      !label.starts_with("Rayleigh");
    return word ? label.replace(0, 1, lower_case(label.substr(0, 1))) : label;
}

/// The parts of a key, as words inside a sentence. Those that tell nothing are left out.
Words words_of(const Words& parts) {
    Words words;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const std::string& part = parts[i];
        const std::string next = i + 1 < parts.size() ? parts[i + 1] : "";
        const bool silent =
            (!next.empty() && (part == "waves" || part == "optics")) || (part == "type" && i > 0) ||
            (part == "crystal" &&
             (next == "delta_k" || (next == "optics" && i + 2 < parts.size()))) ||
            (part == "cavity" && (next == "input" || next == "output" || next == "return")) ||
            (part == "from" && next == "path");
        if (silent) {
            continue;
        }
        if (!part.empty() && part.size() < 6 && std::ranges::all_of(part, is_digit)) {
            words.push_back(std::to_string(std::stoi(part) + 1) + (next.empty() ? "" : ","));
        } else {
            const bool of_wave = i > 0 && (parts[i - 1] == "reflectivity" ||
                                           parts[i - 1] == "loss" || parts[i - 1] == "phase");
            words.push_back((of_wave ? "for the " : "") + within_sentence(name_label(part)));
        }
    }
    return words;
}

/// Removes "stages" and a name from the start, and returns the name.
std::string take_stage(Words& parts) {
    if (parts.size() < 2 || parts[0] != "stages") {
        return "";
    }
    std::string name = parts[1];
    parts.erase(parts.begin(), parts.begin() + 2);
    return name;
}

bool names_a_key(const Rule& section, std::string_view name) {
    return std::ranges::any_of(section.children, [&](const Rule& rule) {
        return rule.key == name || names_a_key(rule, name);
    });
}

bool is_dotted_key(const std::string& word) {
    Words parts = split(word, '.');
    const bool staged = !take_stage(parts).empty();
    return (staged && parts.empty()) ||
           ((staged || parts.size() > 1) && general_rules().find(joined(parts, ".")) != nullptr);
}

std::string plain_word(const std::string& word, bool quoted) {
    if (is_dotted_key(word) || (word.find('_') != std::string::npos && word != "d_eff" &&
                                names_a_key(general_rules(), word))) {
        return quoted ? key_label(word) : "“" + key_label(word) + "”";
    }
    return quoted && found_in(processes, word)
               ? process_label(word)
               : found_in(symbols, word).value_or(crystal_label(word));
}

}  // namespace

std::string name_label(std::string_view key) {
    const std::string_view last = key.substr(key.rfind('.') + 1);
    const std::string_view name =
        last.substr(0, last.find('/'));  // Of a wave, with a polarization.
    return found_in(names, name)
        .value_or(with_capital(joined(split(name, '_'), " ")))
        .append(last.substr(name.size()));
}

std::string key_label(std::string_view key) {
    Words parts = split(key, '.');
    const std::string stage = take_stage(parts);
    const std::string own = joined(words_of(parts), " ");
    return with_capital(stage + (stage.empty() || own.empty() ? "" : ": ") + own);
}

std::string figure_label(std::string_view path) {
    Words parts = split(path.substr(0, path.size() - unit_suffix_of(path).size()), '.');
    const std::string stage = take_stage(parts);
    const std::string name = parts.empty() ? "" : within_sentence(name_label(parts.back()));
    parts.resize(std::max<std::size_t>(parts.size(), 1) - 1);
    std::string owner = joined(words_of(parts), " ");
    owner = stage + (stage.empty() || owner.empty() ? "" : ", ") + owner;
    return with_capital(owner + (owner.empty() ? "" : ": ") + name);
}

std::string process_label(std::string_view name) {
    return found_in(processes, lower_case(name)).value_or(std::string(name));
}

std::string crystal_label(std::string_view id) {
    const std::scoped_lock lock(crystal_labels().mutex);
    const auto found = crystal_labels().by_id.find(id);
    return found == crystal_labels().by_id.end() ? std::string(id) : found->second;
}

void learn_crystal_labels(Registry& registry) {
    std::map<std::string, std::string, std::less<>> labels;
    for (const MaterialEntry& entry : list_materials(registry)) {
        if (entry.name.empty() || entry.id == entry.name) {
            continue;
        }
        // An id ends in the source of its formulas, such as "-Eimerl1987".
        std::string source = entry.id.substr(entry.id.rfind('-') + 1);
        if (const std::size_t year = source.find_first_of("0123456789");
            year != std::string::npos && year > 0) {
            source.insert(year, " ");
        }
        labels[entry.id] = entry.preferred ? entry.name : entry.name + " (" + source + ")";
    }
    const std::scoped_lock lock(crystal_labels().mutex);
    crystal_labels().by_id = std::move(labels);
}

std::string in_plain_words(std::string message) {
    for (const auto& [from, to] : phrases) {
        for (std::size_t at = 0; (at = message.find(from, at)) != std::string::npos;
             at += to.size()) {
            message.replace(at, from.size(), to);
        }
    }
    // A slash joins a word too, so that the name of a file is left alone.
    const auto joins = [](char letter) {
        return is_letter(letter) || is_digit(letter) ||
               std::string_view("_.-/\\").find(letter) != std::string_view::npos;
    };
    std::string plain;
    for (auto start = message.begin(); start != message.end();) {
        auto end = std::find_if_not(start, message.end(), joins);
        while (end != start && *(end - 1) == '.') {
            --end;
        }
        if (end == start) {
            plain += *start++;
            continue;
        }
        plain += plain_word({start, end}, plain.ends_with('"'));
        start = end;
    }
    return plain;
}

Remark remark_in(const std::string& line) {
    const std::size_t end = line.find(": ");
    const std::string key = line.substr(0, end);
    const bool keyed = end != std::string::npos && key.find(' ') == std::string::npos &&
                       (key.starts_with("stages.") ||
                        general_rules().child(key.substr(0, key.find('.'))) != nullptr);
    return keyed ? Remark{key, line.substr(end + 2)} : Remark{"", line};
}

}  // namespace triwave
