// What the Python package adds to a run.
#include <fmt/format.h>

#include <cstdlib>

#include "bench.hpp"
#include "core/platform.hpp"

namespace triwave::bench {
namespace {

void python_overhead() {
    const std::string command =
        fmt::format(R"(PYTHONPATH="{}" "{}" -B "{}")",
                    (platform::program_folder().parent_path() / "python").string(),
                    TRIWAVE_PYTHON_PROGRAM, bench_file("python_overhead.py").string());
    if (std::system(command.c_str()) != 0) {
        fmt::print("  The Python package was not built, or does not run.\n");
    }
}

const Section section("python", "a plane wave from Python", python_overhead);

}  // namespace
}  // namespace triwave::bench
