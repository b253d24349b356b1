#include "results/output_set.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"

namespace triwave {
namespace {

/// Lets the user stop an output in the middle of a large field.
class StoppableFields final : public plugin::FieldSource {
public:
    StoppableFields(plugin::FieldSource* source, std::function<bool()> go_on)
        : source_(source), go_on_(std::move(go_on)) {}

    plugin::Status read(std::uint32_t wave, std::uint64_t first_slice,
                        plugin::Span<plugin::Complex> values, plugin::Error& error) override {
        return go_on_() ? source_->read(wave, first_slice, values, error)
                        : error.set(plugin::Status::cancelled, "interrupted");
    }

private:
    plugin::FieldSource* source_;
    std::function<bool()> go_on_;
};

/// "0.7 cm" and "7 mm" may differ in the last bit.
bool inside(double z_m, double length_m) { return z_m >= 0 && z_m <= length_m * (1 + 1e-12); }

void check_planes(const plugin::OutputNeeds& needs, double length_m, const std::string& key) {
    for (const double z_m : needs.fields_at_m) {
        if (!inside(z_m, length_m)) {
            throw InputError(key,
                             fmt::format("{} is outside the crystal. Give planes from 0 to {}.",
                                         with_prefix(z_m, "m"), with_prefix(length_m, "m")));
        }
    }
}

}  // namespace

plugin::OutputNeeds needs_of(plugin::Output& output, const std::string& subject) {
    plugin::OutputNeeds needs;
    call(subject, [&](plugin::Error& /*error*/) {
        if (const plugin::OutputNeeds* given = output.needs()) {
            needs = plugin::current(*given);
        }
        return plugin::Status::ok;
    });
    return needs;
}

OutputSet::OutputSet(const Setup& setup, Registry& registry) : stages_(setup.stages.size()) {
    const std::size_t last = stages_.size() - 1;
    const auto length_of = [&](std::size_t stage) {
        return setup.stages[stage].config.crystal.length_m;
    };
    const auto subfolder_of = [&](std::size_t stage) {
        return std::filesystem::path("stages") / setup.stages[stage].name;
    };
    double longest_m = 0;
    for (std::size_t stage = 0; stage <= last; ++stage) {
        longest_m = std::max(longest_m, length_of(stage));
        const std::vector<OutputConfig>& own = setup.stages[stage].config.outputs;
        for (std::size_t i = 0; i < own.size(); ++i) {
            const plugin::OutputNeeds needs = create(own[i], registry, subfolder_of(stage), stage);
            check_planes(
                needs, length_of(stage),
                stage_key(setup.stages[stage].name, fmt::format("outputs.{}.fields_at", i)));
            enlist(stage, needs, length_of(stage));
        }
    }
    for (std::size_t i = 0; i < setup.outputs.size(); ++i) {
        const OutputConfig& wanted = setup.outputs[i];
        const plugin::OutputNeeds needs = create(wanted, registry, {}, last);
        check_planes(needs, longest_m, fmt::format("outputs.{}.fields_at", i));
        enlist(last, needs, length_of(last));
        for (std::size_t stage = 0; stage < last; ++stage) {
            const std::vector<OutputConfig>& own = setup.stages[stage].config.outputs;
            if (needs.stages != 0) {
                enlist(stage, needs, length_of(stage));
            } else if (std::ranges::find(own, wanted.type, &OutputConfig::type) == own.end()) {
                enlist(stage, create(wanted, registry, subfolder_of(stage), stage),
                       length_of(stage));
            }
        }
    }
}

plugin::OutputNeeds OutputSet::create(const OutputConfig& wanted, Registry& registry,
                                      std::filesystem::path subfolder, std::size_t stage) {
    members_.push_back({fmt::format("output \"{}\"", wanted.type),
                        registry.create<plugin::Output>(wanted.type, wanted.options),
                        &registry.find(plugin::Kind::output, wanted.type), std::move(subfolder),
                        stage});
    return needs_of(*members_.back().output, members_.back().subject);
}

void OutputSet::enlist(std::size_t stage, const plugin::OutputNeeds& needs, double length_m) {
    StageOutputs& outputs = stages_[stage];
    outputs.members.push_back(members_.size() - 1);
    outputs.cuts = outputs.cuts || needs.cuts != 0;
    outputs.coarse_cuts = outputs.coarse_cuts || needs.coarse_cuts != 0;
    for (const double z_m : needs.fields_at_m) {
        if (inside(z_m, length_m)) {
            outputs.planes.push_back({std::min(z_m, length_m), members_.size() - 1});
        }
    }
    std::ranges::stable_sort(outputs.planes, {}, &Plane::z_m);
}

void OutputSet::add_needs(RunOptions& options) {
    progress_ = options.progress;
    options.adapt_to_stage = [this](std::size_t stage, RunOptions& own) {
        const StageOutputs& outputs = stages_[stage];
        own.cuts = own.cuts || outputs.cuts;
        own.coarse_cuts = own.coarse_cuts || outputs.coarse_cuts;
        own.fields_at_m.clear();
        for (const Plane& plane : outputs.planes) {
            own.fields_at_m.push_back(plane.z_m);
        }
        own.snapshot = [this, &outputs](std::size_t plane, const plugin::Result& result) {
            attempt(members_[outputs.planes.at(plane).member], Step::snapshot, result);
        };
    };
    options.stage_finished = [this](std::size_t stage, const plugin::Result& result) {
        write_stage(stage, result);
    };
}

void OutputSet::stage_in(ResultFolder& folder) {
    folder_ = &folder;
    for (Member& member : members_) {
        member.staging = folder.add_staging_folder();
    }
}

std::vector<std::string> OutputSet::write(const plugin::Result& result) {
    write_stage(stages_.size() - 1, result);
    return failures_;
}

void OutputSet::write_stage(std::size_t stage, const plugin::Result& result) {
    for (const std::size_t index : stages_[stage].members) {
        Member& member = members_[index];
        attempt(member, Step::write, result);
        if (member.last_stage == stage) {
            member.output.reset();
        }
    }
}

void OutputSet::attempt(Member& member, Step step, plugin::Result result) {
    if (!member.output) {
        return;
    }
    if (folder_ == nullptr) {
        throw std::logic_error("the outputs have no folder: call OutputSet::stage_in first");
    }
    // A snapshot interrupts the run's own progress, so only the final write reports any.
    const double done =
        1 - static_cast<double>(result.later_stages) / static_cast<double>(stages_.size());
    bool stopped = false;
    const auto go_on = [&] {
        stopped = stopped ||
                  (step == Step::write && progress_ && !progress_({"writing the files", done}));
        return !stopped;
    };
    StoppableFields fields(result.fields, go_on);
    result.fields = result.fields == nullptr ? nullptr : &fields;
    const std::filesystem::path place =
        member.subfolder.empty() ? member.staging : member.staging / member.subfolder;
    const std::string folder = plugin::to_utf8(place);
    try {
        std::filesystem::create_directories(place);
        call(member.subject, [&](plugin::Error& error) {
            return step == Step::write ? member.output->write(folder, result, error)
                                       : member.output->snapshot(folder, result, error);
        });
    } catch (const Interrupted&) {
        throw;
    } catch (const std::runtime_error& fault) {
        fail(member, member.record->with_path(fault.what()));
    }
    if (!go_on()) {
        throw Interrupted();
    }
}

void OutputSet::fail(Member& member, const std::string& reason) {
    failures_.push_back(reason);
    member.output.reset();
    folder_->discard(member.staging);
}

}  // namespace triwave
