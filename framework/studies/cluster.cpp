#include "studies/cluster.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <nlohmann/json.hpp>
#include <thread>
#include <utility>

#include "config/rules.hpp"
#include "config/setup.hpp"
#include "core/platform.hpp"
#include "core/text.hpp"
#include "loading/library.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {
namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

int count_in(const char* variable) {
    const char* value = std::getenv(variable);
    return value == nullptr ? 0 : static_cast<int>(std::strtol(value, nullptr, 10));
}

int ranks_started(std::vector<std::string>& notes) {
    if (const int ranks = count_in("OMPI_COMM_WORLD_SIZE"); ranks > 0) {
        return ranks;
    }
    // The count of the step, since a batch script with no srun is one process.
    const int tasks = count_in("SLURM_STEP_NUM_TASKS");
    // Of an interactive shell's tasks, only the one with the terminal runs what is typed.
    const bool typed = is_set("SLURM_PTY_PORT") && !is_set("HYDI_CONTROL_FD");
    if (!typed && (is_set("PMI_SIZE") || is_set("PMIX_RANK"))) {
        return is_set("PMI_SIZE") ? count_in("PMI_SIZE") : tasks;
    }
    if (tasks > 1) {
        notes.push_back(fmt::format(
            "this is one of {} tasks of Slurm, but it does the whole sweep alone. To share a sweep "
            "among them, start it with srun --mpi=pmix or with mpirun",
            tasks));
    }
    return 1;
}

/// Each value of a study under its path. Ranks may well use different devices.
nlohmann::json terms_of(const Json& study) {
    nlohmann::json terms = nlohmann::json::object();
    for (const nlohmann::json flat = nlohmann::json(study).flatten();
         const auto& term : flat.items()) {
        if (!term.key().ends_with("/options/device")) {
            terms[term.key()] = term.value();
        }
    }
    return terms;
}

/// The dotted path of the first term in which two studies differ. Empty if they are the same.
std::string first_difference(const nlohmann::json& ours, const nlohmann::json& theirs) {
    for (const nlohmann::json* terms : {&ours, &theirs}) {
        for (const auto& term : terms->items()) {
            if (!ours.contains(term.key()) || !theirs.contains(term.key()) ||
                ours[term.key()] != theirs[term.key()]) {
                return joined(split(term.key().substr(1), '/'), ".");
            }
        }
    }
    return "";
}

}  // namespace

std::unique_ptr<Cluster> Cluster::join(std::vector<std::string>& notes) {
    const int ranks = ranks_started(notes);
    if (ranks < 2) {
        return nullptr;
    }
    std::unique_ptr<MpiLink> link;
    try {
        link.reset(reinterpret_cast<MpiEntry*>(load_from_host_module("mpi", mpi_entry_name))(
            platform::usable_cpus()));
    } catch (const std::runtime_error& fault) {
        throw InputError(
            fmt::format("{} ranks were started, but MPI cannot be used: {}. Install libopenmpi-dev "
                        "and build again, or give --no-mpi to let each work alone",
                        ranks, fault.what()));
    }
    if (link->size != ranks) {
        throw InputError(fmt::format(
            "{} ranks were started, but MPI sees {}. Try srun --mpi=pmix, or the mpirun of the MPI "
            "that triwave was built with, or give --no-mpi to let each work alone",
            ranks, link->size));
    }
    return std::make_unique<Cluster>(std::move(link));
}

Cluster::~Cluster() {
    if (leads()) {
        for (const int rank : gathered_) {
            dismiss(rank);
        }
        while (static_cast<int>(dismissed_.size()) + 1 < link_->size) {
            dismiss(wait().rank);
        }
    } else if (dismissed_.empty()) {
        ask("!it stopped early");
    }
}

unsigned Cluster::share_of(unsigned threads) const {
    return platform::threads_are_given() ? threads
                                         : platform::fair_share(threads, link_->cpu_users);
}

std::optional<int> Cluster::device_for(const Json& document, Registry& registry) const {
    if (rules_for(document, registry).root.find("solver.options.device") == nullptr ||
        document.contains(Json::json_pointer("/solver/options/device"))) {
        return {};
    }
    // A backend refuses a device that it lacks. Where a scheduler shows each rank one, that is 0.
    const std::string backend = parse_setup(document, registry).stages[0].config.solver.backend;
    int devices = 1;
    try {
        for (; devices <= link_->rank_on_node; ++devices) {
            registry.create<plugin::Backend>(backend, {{"device", {1.0 * devices}}});
        }
    } catch (const InputError&) {
        return link_->rank_on_node % devices;
    }
    return link_->rank_on_node;
}

void Cluster::gather(const Json& study) {
    const auto ours = nlohmann::json::parse(dumped(terms_of(study)));
    while (static_cast<int>(gathered_.size()) + 1 < link_->size) {
        const Message message = wait();
        gathered_.push_back(message.rank);
        if (message.text.starts_with('!')) {
            throw RunError(fmt::format("rank {}: {}", message.rank, message.text.substr(1)));
        }
        if (const std::string key = first_difference(ours, nlohmann::json::parse(message.text));
            !key.empty()) {
            throw InputError(fmt::format(
                "rank {} was given another sweep than rank 0: they differ in {}. Give all ranks "
                "the same command, or give --no-mpi to let each do its own sweep",
                message.rank, key));
        }
    }
}

void Cluster::begin(const std::string& greeting) {
    for (const int rank : std::exchange(gathered_, {})) {
        send(rank, greeting);
    }
}

std::string Cluster::greet(const Json& study) { return ask(dumped(terms_of(study))); }

void Cluster::dismiss(int rank) {
    link_->send(rank, "");
    dismissed_.insert(rank);
}

std::string Cluster::ask(const std::string& text) {
    link_->send(0, text);
    std::string answer = wait().text;
    if (answer.empty()) {
        dismissed_.insert(link_->rank);
    }
    return answer;
}

// MPI's own waiting would spin, on a core that another rank could use.
Cluster::Message Cluster::wait() {
    for (;; std::this_thread::sleep_for(std::chrono::microseconds(200))) {
        if (std::optional<Message> message = link_->poll()) {
            return std::move(*message);
        }
    }
}

}  // namespace triwave
