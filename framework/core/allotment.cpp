#include "core/allotment.hpp"

#include <omp.h>

#ifdef __linux__
#include <sched.h>
#endif

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <set>
#include <thread>

#include "core/text.hpp"

namespace triwave::platform {
namespace {

/// The numbers at the start of a file. There are none if it says "max".
std::vector<double> numbers_in(const std::filesystem::path& file) {
    std::ifstream stream(file);
    std::vector<double> numbers;
    for (double number = 0; stream >> number;) {
        numbers.push_back(number);
    }
    return numbers;
}

void tighten(GroupLimits& limits, const std::filesystem::path& group) {
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
        for (const double bytes : numbers_in(group / name)) {
            limits.memory_bytes = std::min(limits.memory_bytes, bytes);
        }
    }
    // Version 2 has the quota and its period in one file, and version 1 in two. -1 is no quota.
    std::vector<double> times;
    for (const char* name : {"cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"}) {
        std::ranges::copy(numbers_in(group / name), std::back_inserter(times));
    }
    if (times.size() == 2 && times[0] > 0 && times[1] > 0) {
        limits.cores = std::min(limits.cores, times[0] / times[1]);
    }
}

}  // namespace

GroupLimits control_group_limits(const std::filesystem::path& root) {
    GroupLimits limits;
    std::ifstream memberships(root / "proc/self/cgroup");
    // A line is NUMBER:CONTROLLERS:PATH. Version 2 names no controllers.
    for (std::string line; std::getline(memberships, line);) {
        const std::vector<std::string> parts = split(line, ':');
        if (parts.size() < 3) {
            continue;
        }
        // From the top down, since a container sees its own group at the top and none below it.
        std::filesystem::path group = root / "sys/fs/cgroup" / parts[1];
        tighten(limits, group);
        const std::filesystem::path own = line.substr(parts[0].size() + parts[1].size() + 2);
        for (const std::filesystem::path& name : own.relative_path()) {
            tighten(limits, group /= name);
        }
    }
    return limits;
}

bool threads_are_given() { return std::getenv("OMP_NUM_THREADS") != nullptr; }

unsigned default_threads() {
    static const double quota = std::ceil(control_group_limits().cores);
    const double cores = omp_get_max_threads();
    return static_cast<unsigned>(threads_are_given() ? cores : std::min(cores, quota));
}

std::vector<int> usable_cpus() {
    std::set<int> cpus;
    for (int place = 0; place < omp_get_num_places(); ++place) {
        std::vector<int> own(omp_get_place_num_procs(place));
        omp_get_place_proc_ids(place, own.data());
        cpus.insert(own.begin(), own.end());
    }
#ifdef __linux__
    if (cpu_set_t mask; cpus.empty() && sched_getaffinity(0, sizeof mask, &mask) == 0) {
        for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
            if (CPU_ISSET(cpu, &mask)) {
                cpus.insert(cpu);
            }
        }
    }
#endif
    if (cpus.empty()) {
        std::vector<int> all(std::max(1U, std::thread::hardware_concurrency()));
        std::iota(all.begin(), all.end(), 0);
        return all;
    }
    return {cpus.begin(), cpus.end()};
}

unsigned fair_share(unsigned threads, const std::vector<int>& users) {
    double share = 0;
    for (const int count : users) {
        share += 1.0 / count / static_cast<double>(users.size());
    }
    return std::max(1U, static_cast<unsigned>(threads * share + 1e-6));
}

void release_binding([[maybe_unused]] unsigned threads) {
#ifdef __linux__
    if (omp_get_proc_bind() == omp_proc_bind_false) {
        return;
    }
    cpu_set_t mask;
    CPU_ZERO(&mask);
    for (const int cpu : usable_cpus()) {
        CPU_SET(cpu, &mask);
    }
    // OpenMP binds a thread once, at its first parallel region. So this must be inside one.
#pragma omp parallel num_threads(threads)
    sched_setaffinity(0, sizeof mask, &mask);
#endif
}

}  // namespace triwave::platform
