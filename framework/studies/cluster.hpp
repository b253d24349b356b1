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
    /// if one did and MPI cannot join them. Tasks of Slurm that were given no MPI get a note.
    static std::unique_ptr<Cluster> join(std::vector<std::string>& notes);

    explicit Cluster(std::unique_ptr<MpiLink> link) : link_(std::move(link)) {}
    Cluster(const Cluster&) = delete;
    Cluster& operator=(const Cluster&) = delete;
    /// However a rank ends, the others learn of it, and do not wait for ever.
    ~Cluster();

    [[nodiscard]] bool leads() const { return link_->rank == 0; }
    /// This rank's share of the `threads` that it would take alone, if others have the same cores.
    [[nodiscard]] unsigned share_of(unsigned threads) const;
    /// The number of the device that this rank should use. Empty if the config names one, or its
    /// backend has none.
    [[nodiscard]] std::optional<int> device_for(const Json& document, Registry& registry) const;

    /// On rank 0: waits until all others have called greet(). Throws InputError if one has another
    /// study, and RunError if one has stopped.
    void gather(const Json& study);
    /// Then lets them begin. They get `greeting` as their answer.
    void begin(const std::string& greeting);
    std::optional<Message> poll() { return link_->poll(); }
    void send(int rank, const std::string& text) { link_->send(rank, text); }
    /// Answers a rank's last message: there is no more work.
    void dismiss(int rank);

    /// On the other ranks: tells rank 0, and waits for its answer, which is empty at the end.
    std::string ask(const std::string& text);
    std::string greet(const Json& study);

private:
    Message wait();

    std::unique_ptr<MpiLink> link_;
    std::set<int> dismissed_;
    std::vector<int> gathered_;  ///< The ranks that wait for begin().
};

}  // namespace triwave
