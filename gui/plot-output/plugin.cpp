// The output `plot`. A program of its own draws, so that no fault of Qt's can end the run.
#ifdef _WIN32
#include <windows.h>
#else
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <array>
#include <cerrno>
#include <fstream>
#include <string>

#include "triwave/plugin/authoring.hpp"
#include "triwave/plugin/output.hpp"

#ifdef __APPLE__
extern "C" char** environ;  // No header of macOS declares it.
#endif

namespace triwave::outputs {
namespace {

using namespace plugin;
namespace fs = std::filesystem;

/// Blocks of bytes, each after its size: the summary, and each array's path, unit and values.
void write_parcel(const fs::path& path, const Result& result) {
    std::ofstream file(path, std::ios::binary);
    const auto put = [&](const void* bytes, std::uint64_t size) {
        file.write(reinterpret_cast<const char*>(&size), sizeof size);
        file.write(static_cast<const char*>(bytes), static_cast<std::streamsize>(size));
    };
    put(result.summary_json.data, result.summary_json.count);
    for (const Array array : result.arrays) {
        put(array.path.data, array.path.count);
        put(array.units.data, array.units.count);
        put(array.values.data, array.values.count * sizeof(double));
    }
    file.close();
    if (!file) {
        throw std::runtime_error("cannot write the data to plot");
    }
}

#ifdef _WIN32

/// What the program says goes to `log`. It finds Qt's DLLs as a child of ours: see library.cpp.
void run(fs::path program, const fs::path& parcel, const fs::path& page, const fs::path& log) {
    program += ".exe";
    // No name of a file holds a quote or ends in a backslash, so plain quotes are enough.
    std::wstring line =
        L'"' + program.native() + L"\" \"" + parcel.native() + L"\" \"" + page.native() + L'"';
    SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
    STARTUPINFOW start{};
    start.cb = sizeof start;
    start.dwFlags = STARTF_USESTDHANDLES;
    start.hStdOutput = start.hStdError =
        CreateFileW(log.c_str(), GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_DELETE, &inherited,
                    CREATE_ALWAYS, FILE_ATTRIBUTE_NORMAL, nullptr);
    PROCESS_INFORMATION child{};
    const BOOL started = CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE,
                                        CREATE_NO_WINDOW, nullptr, nullptr, &start, &child);
    const auto fault = static_cast<int>(GetLastError());
    CloseHandle(start.hStdError);
    if (started == 0) {
        throw std::system_error(fault, std::system_category(), "cannot start " + to_utf8(program));
    }
    WaitForSingleObject(child.hProcess, INFINITE);
    CloseHandle(child.hThread);
    CloseHandle(child.hProcess);
}

#else

/// What the program says goes to `log`.
void run(const fs::path& program, const fs::path& parcel, const fs::path& page,
         const fs::path& log) {
    std::array<std::string, 3> words = {program.string(), parcel.string(), page.string()};
    const std::array<char*, 4> arguments = {words[0].data(), words[1].data(), words[2].data()};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT,
                                     0600);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    pid_t child = 0;
    const int fault =
        posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (fault != 0) {
        throw std::system_error(fault, std::generic_category(), "cannot start " + words[0]);
    }
    while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
    }
}

#endif

class PlotOutput final : public Implements<Output> {
public:
    explicit PlotOutput(const Context& context)
        : name_(context.setting("format").text.view() == "pdf" ? "plot.pdf" : "plot.png"),
          program_(to_path(context.shared_data_folder).parent_path().parent_path() / "lib" /
                   "triwave" / "plot-page") {}

    const OutputNeeds* needs() override { return &needs_; }

    Status write(Text folder, const Result& result, Error& error) override {
        return guard(error, [&] {
            const fs::path place = to_path(folder);
            write_parcel(place / "parcel", current(result));
            run(program_, place / "parcel", place / name_, place / "log");
            if (!fs::exists(place / name_)) {  // It appears whole or not at all.
                std::string said;
                std::getline(std::ifstream(place / "log"), said, '\0');
                said.erase(said.find_last_not_of('\n') + 1);
                throw std::runtime_error("the figure was not drawn" +
                                         (said.empty() ? "" : ": " + said));
            }
            fs::remove(place / "parcel");
            fs::remove(place / "log");
        });
    }

private:
    std::string name_;
    fs::path program_;
    OutputNeeds needs_{.sweeps = 1, .coarse_cuts = 1};
};

constexpr Option options[] = {
    {"format", OptionType::text, "The kind of file. PNG if absent.", "", "png|pdf"},
};

}  // namespace
}  // namespace triwave::outputs

TRIWAVE_PLUGINS(triwave::plugin::describe<triwave::outputs::PlotOutput>(
    "plot", "plot.png or plot.pdf: a one-page figure of a run or a sweep",
    triwave::outputs::options))
