// The two material plugins: `custom`, and `crystals`, which reads crystal files.
#include <fstream>
#include <optional>

#include "materials/crystal.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave::materials {
namespace {

namespace fs = std::filesystem;
using namespace plugin;

constexpr MaterialInfo blank_info{.id = "custom",
                                  .name = "custom",
                                  .description = "no data: crystal.optics gives every number",
                                  .traits = trait::preferred,
                                  .optical_class = OpticalClass::blank,
                                  .axes = 0};

class Blank final : public Implements<Material> {
public:
    const MaterialInfo* info() override { return &blank_info; }
    Status indices(std::uint32_t /*axis*/, Span<const double> /*wavelength_m*/,
                   double /*temperature_K*/, Span<double> /*index*/, Error& error) override {
        return error.set(Status::bad_input, "it has no indices of its own");
    }
};

class Custom final : public Implements<MaterialLibrary> {
public:
    Status list(Records<MaterialInfo>* materials, Error& /*error*/) override {
        *materials = {&blank_info, 1};
        return Status::ok;
    }
    Status find(Text name, Material** found, Error& error) override {
        return guard(error, [&] { *found = blank_info.answers_to(name) ? new Blank() : nullptr; });
    }
};

/// At most one byte more than is allowed, so that a huge file is refused quickly.
std::string content_of(const Origin& origin) {
    const fs::path file = to_path(origin.file);
    std::error_code unreadable;
    const std::uintmax_t bytes = fs::file_size(file, unreadable);
    std::string content(unreadable ? 0 : std::min<std::uintmax_t>(bytes, largest_file_bytes + 1),
                        0);
    std::ifstream(file, std::ios::binary).read(content.data(), std::ssize(content));
    return content;
}

/// False only if the text cannot hold `name` as a string. It saves parsing the other files.
bool may_name(std::string_view content, std::string_view name) {
    const auto hides = [](unsigned char byte) { return byte == '\\' || byte == 0; };
    const auto beyond_ascii = [](unsigned char byte) { return byte >= 0x80; };
    if (std::ranges::any_of(content, hides) || std::ranges::any_of(name, beyond_ascii)) {
        return true;  // An escape or another encoding can spell it with other bytes.
    }
    for (auto at = content.find('"'); at != std::string::npos; at = content.find('"', at + 1)) {
        const std::size_t end = at + 1 + name.size();
        if (end < content.size() && content[end] == '"' &&
            MaterialInfo::same_name(content.substr(at + 1, name.size()), name)) {
            return true;
        }
    }
    return false;
}

/// The preferred set comes first. A file that cannot be read gives one heading, with its fault.
std::vector<Heading> headings_of(std::string_view content, const Origin& origin) {
    std::vector<Heading> headings;
    try {
        for (const Node& set : Node::parse(content).sets()) {
            headings.emplace_back(set, origin);
        }
    } catch (const BadInput& fault) {
        return {Heading(origin, fault.what())};
    }
    std::stable_partition(headings.begin(), headings.end(), [](const Heading& heading) {
        return (heading.info().traits & trait::preferred) != 0;
    });
    return headings;
}

/// Built-in files come first, so that a user's file cannot hide one, unless it is a fallback.
class CrystalFiles final : public Implements<MaterialLibrary> {
public:
    explicit CrystalFiles(const Context& context) {
        add_folder(context.shared_data_folder, true);
        add_folder(context.user_data_folder, false);
        // Installed into ~/.local, both are one folder, and only the names tell the files apart.
        if (std::error_code absent; fs::equivalent(to_path(context.shared_data_folder),
                                                   to_path(context.user_data_folder), absent)) {
            std::erase_if(files_, [](const Origin& origin) {
                const std::string_view shipped = "/" TRIWAVE_SHIPPED_CRYSTALS "/";
                return origin.built_in !=
                       (shipped.find("/" + origin.name + ".json/") != std::string_view::npos);
            });
        }
    }

    Status list(Records<MaterialInfo>* materials, Error& error) override {
        return guard(error, [&] {
            headings_.clear();
            for (const Origin& origin : files_) {
                std::vector<Heading> sets = headings_of(content_of(origin), origin);
                for (Heading& set : sets) {
                    if (!origin.built_in && set.info().fault.empty()) {
                        set.set_aside(fault_of(set));
                    }
                    headings_.push_back(set);
                }
            }
            listed_.clear();
            for (const Heading& heading : headings_) {
                const bool first =
                    listed_.empty() || listed_.back().file.view() != heading.info().file.view();
                listed_.push_back(heading.info());
                listed_.back().traits |= first ? trait::preferred : 0;
            }
            *materials = listed_;
        });
    }

    Status find(Text name, Material** found, Error& error) override {
        return guard(error, [&] {
            std::vector<Heading> broken;
            std::optional<Heading> fallback;
            for (const Origin& origin : files_) {
                const std::string content = content_of(origin);
                if (!MaterialInfo::same_name(origin.name, name) &&
                    !may_name(content, name.view())) {
                    continue;
                }
                for (const Heading& heading : headings_of(content, origin)) {
                    const MaterialInfo info = heading.info();
                    if (!info.fault.empty()) {
                        if (info.answers_to(name) ||
                            content.find(name.view()) != std::string::npos) {
                            broken.push_back(heading);
                        }
                    } else if (info.answers_to(name) && (info.traits & trait::fallback) != 0) {
                        fallback = fallback.value_or(heading);
                    } else if (info.answers_to(name)) {
                        *found = heading.open();
                        return;
                    }
                }
            }
            // A user's own file of that name is meant, even if it is broken.
            if (fallback && std::ranges::none_of(broken, [name](const Heading& heading) {
                    return heading.info().answers_to(name);
                })) {
                *found = fallback->open();
            } else if (!broken.empty()) {
                *found = broken.front().open();  // It throws the file's fault.
            }
        });
    }

    Status define(Text json, Material** made, Error& error) override {
        return guard(error, [&] {
            const std::vector<Heading> sets = headings_of(json.view(), {.name = "inline"});
            for (auto set = sets.begin() + 1; set != sets.end(); ++set) {
                const Text id = set->info().id;
                if (std::any_of(sets.begin(), set, [id](const Heading& earlier) {
                        return earlier.info().answers_to(id);
                    })) {
                    throw BadInput("sets: give each its own id. \"" + id.str() + "\" is taken");
                }
                set->open()->destroy();
            }
            *made = sets.front().open();
        });
    }

private:
    void add_folder(Text data_folder, bool built_in) {
        if (data_folder.empty()) {
            return;
        }
        const std::ptrdiff_t before = std::ssize(files_);
        std::error_code unreadable;
        for (const auto& entry :
             fs::directory_iterator(to_path(data_folder) / "crystals", unreadable)) {
            const fs::path& file = entry.path();
            if (MaterialInfo::same_name(to_utf8(file.extension()), ".json") &&
                entry.is_regular_file(unreadable)) {
                files_.push_back({to_utf8(file), to_utf8(file.stem()), built_in});
            }
        }
        std::sort(files_.begin() + before, files_.end(),
                  [](const Origin& a, const Origin& b) { return a.name < b.name; });
    }

    /// Why a user's set cannot be used, given those listed so far. Empty if it can.
    [[nodiscard]] std::string fault_of(const Heading& set) const {
        const MaterialInfo info = set.info();
        for (const Heading& earlier : headings_) {
            const MaterialInfo other = earlier.info();
            if (other.fault.empty() && (other.traits & trait::fallback) == 0 &&
                other.answers_to(info.id)) {
                return "its name is taken by " + other.file.str();
            }
        }
        try {
            set.open()->destroy();
            return "";
        } catch (const BadInput& fault) {
            return fault.what();
        }
    }

    std::vector<Origin> files_;
    std::vector<Heading> headings_;
    std::vector<MaterialInfo> listed_;
};

}  // namespace
}  // namespace triwave::materials

TRIWAVE_PLUGINS(triwave::plugin::describe<triwave::materials::Custom>(
                    "custom", "A material that knows nothing: the config gives every number"),
                triwave::plugin::describe<triwave::materials::CrystalFiles>(
                    "crystals", "Crystals from JSON files, built in and the user's own"))
