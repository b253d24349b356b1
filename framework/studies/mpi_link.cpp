#include "studies/mpi_link.hpp"

#include <mpi.h>

#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

// No status is checked: by default MPI ends every rank, with a message, when a call fails.
class Link final : public MpiLink {
public:
    explicit Link(const std::vector<int>& cpus) {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
        MPI_Comm_size(MPI_COMM_WORLD, &size);
        MPI_Comm node = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
        MPI_Comm_rank(node, &rank_on_node);
        int count = cpus.back() + 1;
        MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT, MPI_MAX, node);
        std::vector<int> users(count);
        for (const int cpu : cpus) {
            users[cpu] = 1;
        }
        MPI_Allreduce(MPI_IN_PLACE, users.data(), count, MPI_INT, MPI_SUM, node);
        for (const int cpu : cpus) {
            cpu_users.push_back(users[cpu]);
        }
        MPI_Comm_free(&node);
    }
    ~Link() override { MPI_Finalize(); }

    void send(int to_rank, const std::string& text) override {
        MPI_Send(text.data(), static_cast<int>(text.size()), MPI_CHAR, to_rank, 0, MPI_COMM_WORLD);
    }

    std::optional<Message> poll() override {
        int arrived = 0;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
        if (arrived == 0) {
            return {};
        }
        int length = 0;
        MPI_Get_count(&status, MPI_CHAR, &length);
        Message message{status.MPI_SOURCE, std::string(length, '\0')};
        MPI_Recv(message.text.data(), length, MPI_CHAR, message.rank, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
        return message;
    }
};

}  // namespace
}  // namespace triwave

TRIWAVE_EXPORT triwave::MpiLink* triwave_start_mpi(const std::vector<int>& cpus) {
    return new triwave::Link(cpus);
}
