#include "results/held_run.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "results/output_set.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

std::string field_path(const std::string& prefix, const plugin::ResultWave& wave) {
    return prefix + "waves/" + wave.name.str() + "/field";
}

void rename_files(Json& node, const std::map<std::string, std::string>& names) {
    if (node.is_structured()) {
        for (Json& child : node) {
            rename_files(child, names);
        }
    } else if (node.is_string() && names.contains(node.get<std::string>())) {
        node = names.at(node.get<std::string>());
    }
}

}  // namespace

HeldRun::HeldRun(Setup setup, Registry& registry, RunOptions options)
    : setup_(std::move(setup)), registry_(registry) {
    if (std::ranges::find(setup_.outputs, "hdf5", &OutputConfig::type) == setup_.outputs.end()) {
        setup_.outputs.push_back({"hdf5"});
    }
    // The outputs only say what they will need. What they would have been shown is kept for them.
    OutputSet outputs(setup_, registry_);
    outputs.add_needs(options);
    options.adapt_to_stage = [this, adapt = options.adapt_to_stage](std::size_t stage,
                                                                    RunOptions& own) {
        adapt(stage, own);
        own.snapshot = [this, stage](std::size_t plane, const plugin::Result& result) {
            snapshots_.push_back({stage, plane, std::make_unique<HeldResult>(result)});
        };
    };
    options.stage_finished = [this](std::size_t /*stage*/, const plugin::Result& result) {
        earlier_.emplace_back(result);
    };
    outcome_ = Simulation(setup_, registry_, std::move(options)).run();
}

Json HeldRun::config() const { return outcome_->resolved_config(); }

template <class Visit>
void HeldRun::for_each_stage(const Visit& visit) const {
    const std::scoped_lock lock(mutex_);
    for (const HeldResult& stage : earlier_) {
        visit("stages/" + stage.get().stage.str() + "/", stage.get());
    }
    visit("", outcome_->result());
}

std::vector<StoredArray> HeldRun::arrays() const {
    std::vector<StoredArray> all;
    for_each_stage([&](const std::string& prefix, const plugin::Result& result) {
        for (const plugin::Array array : result.arrays) {
            all.push_back({prefix + array.path.str(),
                           array.units.str(),
                           array.label.str(),
                           {},
                           {array.shape.begin(), array.shape.end()}});
            for (const plugin::Text axis : array.axes) {
                all.back().axes.push_back(prefix + axis.str());
            }
        }
        const Grid& grid = result.grid;
        for (const plugin::ResultWave wave : result.waves) {
            all.push_back({field_path(prefix, wave),
                           "V/m",
                           "Complex envelope of the electric field",
                           {prefix + "t", prefix + "y", prefix + "x"},
                           {grid.t.points, grid.y.points, grid.x.points},
                           true});
        }
    });
    return all;
}

void HeldRun::read(const std::string& path, std::span<double> values) const {
    bool found = false;
    for_each_stage([&](const std::string& prefix, const plugin::Result& result) {
        for (const plugin::Array array : result.arrays) {
            if (prefix + array.path.str() == path && array.values.count == values.size()) {
                std::ranges::copy(array.values, values.begin());
                found = true;
            }
        }
        for (std::uint32_t wave = 0; wave < result.waves.count; ++wave) {
            if (field_path(prefix, result.waves[wave]) == path &&
                2 * result.grid.points() == values.size()) {
                read_whole_field(
                    result, wave,
                    {reinterpret_cast<std::complex<double>*>(values.data()), values.size() / 2});
                found = true;
            }
        }
    });
    if (!found) {
        throw InputError("the result has no array " + path + " of that size");
    }
}

Json HeldRun::save(const Destination& destination,
                   const std::vector<std::filesystem::path>& inputs) const {
    OutputSet outputs(setup_, registry_);
    RunOptions replay;
    outputs.add_needs(replay);
    ResultFolder folder(destination);
    outputs.stage_in(folder);
    std::map<std::string, std::string> copies;
    const std::filesystem::path staging = folder.add_staging_folder() / "inputs";
    for (const std::filesystem::path& input : inputs) {
        std::filesystem::create_directory(staging);
        std::filesystem::copy_file(input, staging / input.filename());
        copies[plugin::to_utf8(input)] =
            plugin::to_utf8(std::filesystem::absolute(folder.path()) / "inputs" / input.filename());
    }
    std::vector<std::string> failures;
    std::size_t stage = 0;
    for_each_stage([&](const std::string& /*prefix*/, plugin::Result result) {
        RunOptions own;
        replay.adapt_to_stage(stage, own);
        for (const Snapshot& snapshot : snapshots_) {
            if (snapshot.stage == stage) {
                own.snapshot(snapshot.plane, snapshot.fields->get());
            }
        }
        Json config = Json::parse(result.config_json.view());
        rename_files(config, copies);
        const std::string text = config.dump(2);
        result.config_json = text;
        if (result.later_stages > 0) {
            replay.stage_finished(stage++, result);
        } else {
            failures = outputs.write(result);
        }
    });
    Json json = json_of(summary());
    if (!failures.empty()) {
        json["failed_outputs"] = failures;
    }
    const std::filesystem::path place = folder.commit(json);
    json["folder"] = plugin::to_utf8(place);
    return json;
}

}  // namespace triwave
