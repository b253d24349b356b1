#include "simulation/identity.hpp"

#include <fmt/format.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "drivers/pass_file.hpp"

namespace triwave {
namespace {

namespace fs = std::filesystem;

/// Its size and its first megabyte: all of a spectrum, and the summary of a result.
std::string fingerprint(const fs::path& place) {
    std::error_code unreadable;
    const fs::path file = fs::is_directory(place, unreadable) ? place / "result.h5" : place;
    if (!fs::is_regular_file(file, unreadable)) {
        return "";
    }
    std::string start(std::size_t{1} << 20U, '\0');
    std::ifstream stream(file, std::ios::binary);
    start.resize(stream.read(start.data(), std::ssize(start)).gcount());
    return fmt::format("{} bytes, {:016x}", fs::file_size(file, unreadable), checksum_of(start));
}

}  // namespace

std::string identity_of(const PlannedStage& stage) {
    // This kind of JSON sorts its keys, so their order in the config does not count.
    nlohmann::json identity = {{"program_version", TRIWAVE_VERSION},
                               {"verify", stage.options.verify},
                               {"config", nlohmann::json::parse(stage.config.document)}};
    const nlohmann::json::json_pointer device("/config/solver/options/device");
    if (identity.contains(device)) {
        identity[device] = nullptr;  // Another card will do.
    }
    for (const WaveConfig& wave : stage.config.waves) {
        if (wave.from && !wave.from->file.empty()) {
            identity["files"].push_back(fingerprint(wave.from->file));
        }
        if (wave.field) {
            identity["files"].push_back(fingerprint(wave.field->file));
        }
        if (wave.beam.image) {
            identity["files"].push_back(fingerprint(wave.beam.image->file));
        }
        if (wave.pulse.spectrum) {
            identity["files"].push_back(fingerprint(wave.pulse.spectrum->file));
        }
    }
    // These stand for the crystal's file. Their last digits may differ between machines.
    for (const Figure& figure : setting_figures(stage.config, stage.plan.experiment,
                                                stage.plan.grid, {}, plugin::Precision::float64)) {
        for (const char* key : {"index", "_eff_m_per_V", "absorption_per_m", "_per_W", "_per_K"}) {
            if (figure.path.ends_with(key)) {
                identity["crystal"][figure.path] = fmt::format("{:.7g}", figure.number().value());
            }
        }
    }
    return identity.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace triwave
