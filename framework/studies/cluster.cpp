#include "studies/cluster.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <nlohmann/json.hpp>
#include <thread>

#include "config/rules.hpp"
#include "config/setup.hpp"
#include "core/platform.hpp"
#include "loading/library.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {
namespace {

/// Slurm's count is that of the step, since a batch script with no srun is one process.
int ranks_started() {
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
        if (const char* value = std::getenv(name)) {
            return static_cast<int>(std::strtol(value, nullptr, 10));
        }
    }
    return 1;
}

}  // namespace

std::unique_ptr<Cluster> Cluster::join() {
    const int ranks = ranks_started();
    if (ranks < 2) {
        return nullptr;
    }
    std::unique_ptr<MpiLink> link;
    try {
        link.reset(reinterpret_cast<MpiEntry*>(load_from_host_module("mpi", mpi_entry_name))());
    } catch (const std::runtime_error& fault) {
        throw InputError(
            fmt::format("{} ranks were started, but MPI cannot be used: {}. Install libopenmpi-dev "
                        "and build again, or run without mpirun or srun",
                        ranks, fault.what()));
    }
    if (link->size != ranks) {
        throw InputError(fmt::format(
            "{} ranks were started, but MPI sees {}. Try srun --mpi=pmix, or the mpirun of the MPI "
            "that triwave was built with",
            ranks, link->size));
    }
    return std::make_unique<Cluster>(std::move(link));
}

Cluster::~Cluster() {
    if (leads()) {
        while (static_cast<int>(dismissed_.size()) + 1 < link_->size) {
            dismiss(wait().rank);
        }
    } else if (dismissed_.empty()) {
        ask("!it stopped early");
    }
}

unsigned Cluster::share_of(unsigned threads) const {
    const bool confined = threads < std::thread::hardware_concurrency();
    return confined ? threads : std::max(1U, threads / static_cast<unsigned>(link_->ranks_on_node));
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

std::optional<Cluster::Message> Cluster::poll() {
    std::optional<Message> message = link_->poll();
    for (; message && message->text == "?"; message = link_->poll()) {
        link_->send(message->rank, greeting);
    }
    return message;
}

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
