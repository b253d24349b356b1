// What schedulers, containers and other people's folders do to a run, set up by files and
// variables.
#include <sched.h>

#include <thread>

#include "cli/launcher.hpp"
#include "core/allotment.hpp"
#include "core/csv.hpp"

namespace triwave::test {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

struct Machine : Workspace {
    Machine() {
        write_file(
            path() / "plane.json",
            R"({"process": "shg", "crystal": {"material": "BBO", "length": "1 mm", "theta": "auto"},
          "waves": {"fundamental": {"wavelength": "1064 nm", "intensity": "1 MW/cm^2"}}})");
    }

    void add(const fs::path& name, const std::string& text) const {
        fs::create_directories((path() / name).parent_path());
        write_file(path() / name, text);
    }

    [[nodiscard]] Finished sweep_with(const std::vector<const char*>& variables,
                                      const Words& flags = {}) const {
        Words words = {"sweep", "plane.json", "--vary", "crystal.length=1mm,2mm", "--json"};
        words.insert(words.end(), flags.begin(), flags.end());
        return Launcher(path(), words,
                        [&] {
                            for (const char* name : variables) {
                                setenv(name, "4", 1);
                            }
                        })
            .finish();
    }
};

}  // namespace

TEST_CASE_FIXTURE(Machine, "the limits of a job of Slurm are found above its task's group") {
    add("proc/self/cgroup", "0::/slurm/job_7/task_0\n");
    add("sys/fs/cgroup/slurm/memory.max", "8000000000\n");
    add("sys/fs/cgroup/slurm/job_7/memory.max", "2000000000\n");
    add("sys/fs/cgroup/slurm/job_7/cpu.max", "250000 100000\n");
    add("sys/fs/cgroup/slurm/job_7/task_0/memory.max", "max\n");
    add("sys/fs/cgroup/slurm/job_7/task_0/cpu.max", "max 100000\n");
    add("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
    CHECK(platform::control_group_limits(path()).memory_bytes == 2e9);
    CHECK(platform::control_group_limits(path()).cores == 2.5);
}

TEST_CASE_FIXTURE(Machine, "a container with version 1 sees its own group at the top") {
    CHECK(std::isinf(platform::control_group_limits(path()).memory_bytes));
    add("proc/self/cgroup", "5:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n");
    add("sys/fs/cgroup/memory/memory.limit_in_bytes", "500000000\n");
    add("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    add("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    CHECK(platform::control_group_limits(path()).memory_bytes == 5e8);
    CHECK(std::isinf(platform::control_group_limits(path()).cores));
    add("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
    CHECK(platform::control_group_limits(path()).cores == 3);
}

TEST_CASE("ranks share the cores that they have in common") {
    CHECK(platform::fair_share(12, std::vector(12, 3)) == 4);  // Three on one socket.
    CHECK(platform::fair_share(4, std::vector(4, 1)) == 4);    // Cores of its own.
    CHECK(platform::fair_share(8, std::vector(64, 4)) == 2);   // A quota of 8 for four ranks.
    CHECK(platform::fair_share(2, std::vector(2, 5)) == 1);
}

// CTest sets OMP_PROC_BIND and OMP_PLACES for this program.
TEST_CASE("a worker may use every core, though OpenMP binds its threads") {
    int cores = 0;
    std::thread([&] {
        platform::release_binding(1);
#pragma omp parallel num_threads(1)
        {
            cpu_set_t mask;
            sched_getaffinity(0, sizeof mask, &mask);
            cores = CPU_COUNT(&mask);
        }
    }).join();
    CHECK(cores == platform::usable_cpus().size());
}

TEST_CASE_FIXTURE(Machine, "a sweep in a shell of Slurm, or with --no-mpi, works alone") {
    for (const Finished& alone :
         {sweep_with({"SLURM_STEP_NUM_TASKS"}),
          sweep_with({"SLURM_STEP_NUM_TASKS", "SLURM_PTY_PORT", "PMIX_RANK"})}) {
        check_ended(alone, 0, {"one of 4 tasks of Slurm"});
        CHECK(alone.json()["points"].size() == 2);
    }
    CHECK(sweep_with({"OMPI_COMM_WORLD_SIZE"}, {"--no-mpi"}).json()["points"].size() == 2);
}

TEST_CASE_FIXTURE(Machine, "studies read and write in a folder whose name is not UTF-8") {
    const std::string folder = "M\xFCller";
    add(folder + "/spectrum.txt", read_file(source_folder() / "examples/spectrum.txt"));
    add(folder + "/pulse.json",
        R"({"process": "shg", "crystal": {"material": "BBO", "length": "0.1 mm", "theta": "auto"},
      "waves": {"fundamental": {"wavelength": "1030 nm", "intensity": "1 MW/cm^2", "spectrum": {"file": "spectrum.txt"}}}})");
    const auto inside = [&](const Words& words) {
        const Finished finished = Launcher(path() / folder, words).finish();
        check_ended(finished, 0);
        return finished.json();
    };
    const double once = inside({"run", "pulse.json", "--json"})["efficiency"];
    for (const int resumed : {0, 2}) {
        const Json swept = inside({"sweep", "pulse.json", "--vary", "crystal.length=0.1mm,0.2mm",
                                   "--fields", "-o", "swept", "--json"});
        CHECK(swept["resumed_runs"] == resumed);
        CHECK(relative_error(swept["points"][0]["summary"]["efficiency"], once) < 1e-3);
    }
    const double best =
        inside({"optimize", "pulse.json", "--vary", "crystal.length=0.1mm:0.2mm", "--scan", "4",
                "--maximize", "efficiency", "-o", "best", "--json"})["best"]["value"];
    CHECK(relative_error(inside({"run", "best/best.json", "--json"})["efficiency"], best) < 1e-3);
}

TEST_CASE_FIXTURE(Machine, "text in CSV is never a formula") {
    CsvWriter csv;
    csv.text("=1+1").text(" @A1").text("a \"b\", c").text("BBO").number(-0.1).text("").end_row();
    CHECK(csv.take() == "\"'=1+1\",\"' @A1\",\"a \"\"b\"\", c\",BBO,-0.1,\n");
}

}  // namespace triwave::test
