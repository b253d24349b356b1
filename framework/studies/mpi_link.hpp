// What the host asks of MPI. It is a library of its own, so that only a run under mpirun loads MPI.
// It is built and installed with the host, and is no plugin: this interface is free to change.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace triwave {

/// Only the thread that made it may call it. Destroying it ends MPI.
class MpiLink {
public:
    struct Message {
        int rank = 0;
        std::string text;
    };

    MpiLink() = default;
    MpiLink(const MpiLink&) = delete;
    MpiLink& operator=(const MpiLink&) = delete;
    virtual ~MpiLink() = default;

    virtual void send(int to_rank, const std::string& text) = 0;
    /// A message from any rank, if one has come.
    virtual std::optional<Message> poll() = 0;

    int rank = 0;
    int size = 1;
    int rank_on_node = 0;
    std::vector<int> cpu_users;  ///< For each CPU of this rank, how many ranks may run there.
};

inline constexpr const char* mpi_entry_name = "triwave_start_mpi";
/// `cpus` are those that this rank may use, in ascending order.
using MpiEntry = MpiLink*(const std::vector<int>& cpus);

}  // namespace triwave
