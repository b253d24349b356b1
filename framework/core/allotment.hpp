// The share of the machine that a scheduler, a container or OpenMP's variables leave this process.
#pragma once

#include <filesystem>
#include <limits>
#include <vector>

namespace triwave::platform {

struct GroupLimits {
    double memory_bytes = std::numeric_limits<double>::infinity();
    double cores = std::numeric_limits<double>::infinity();  ///< CPU time over elapsed time.
};

/// The tightest limits of this process's control group and of those above it, in version 1 or 2 of
/// Linux's interface. `root` is the folder that holds proc and sys.
GroupLimits control_group_limits(const std::filesystem::path& root = "/");

/// OMP_NUM_THREADS, or else the cores that this process may use, within its quota of CPU time.
unsigned default_threads();
/// Whether the user has set OMP_NUM_THREADS.
bool threads_are_given();

/// The numbers of the CPUs that the process may use, whichever of them OpenMP binds a thread to.
std::vector<int> usable_cpus();
/// This process's share of `threads`, where `users` says for each of its CPUs how many processes
/// may run there. At least 1.
unsigned fair_share(unsigned threads, const std::vector<int>& users);

/// Lets the calling thread, and its OpenMP team of `threads`, run on all usable CPUs. Call it in
/// each of several threads that work side by side: with OMP_PROC_BIND or OMP_PLACES, OpenMP would
/// put them all in its first place.
void release_binding(unsigned threads);

}  // namespace triwave::platform
