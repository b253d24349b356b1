// This process as one of several that mpirun or srun started. Rank 0 hands out the work.
#pragma once

#include <memory>
#include <set>

#include "core/json.hpp"
#include "loading/registry.hpp"
#include "studies/mpi_link.hpp"

namespace triwave {

class Cluster {
public:
    using Message = MpiLink::Message;

    /// Null, with MPI not even loaded, unless a launcher started several ranks. Throws InputError
    /// if one did and this build has no MPI.
    static std::unique_ptr<Cluster> join();

    explicit Cluster(std::unique_ptr<MpiLink> link) : link_(std::move(link)) {}
    Cluster(const Cluster&) = delete;
    Cluster& operator=(const Cluster&) = delete;
    /// However a rank ends, the others learn of it, and do not wait for ever.
    ~Cluster();

    [[nodiscard]] bool leads() const { return link_->rank == 0; }
    /// This rank's share of a node's `threads`, unless the launcher has given it cores of its own.
    [[nodiscard]] unsigned share_of(unsigned threads) const;
    /// The number of the device that this rank should use. Empty if the config names one, or its
    /// backend has none.
    [[nodiscard]] std::optional<int> device_for(const Json& document, Registry& registry) const;

    /// On rank 0. Set `greeting` first: poll() gives it to each rank that calls greet().
    std::string greeting;
    std::optional<Message> poll();
    void send(int rank, const std::string& text) { link_->send(rank, text); }
    /// Answers a rank's last message: there is no more work.
    void dismiss(int rank);

    /// On the other ranks: tells rank 0, and waits for its answer, which is empty at the end.
    std::string ask(const std::string& text);
    std::string greet() { return ask("?"); }

private:
    Message wait();

    std::unique_ptr<MpiLink> link_;
    std::set<int> dismissed_;
};

}  // namespace triwave
