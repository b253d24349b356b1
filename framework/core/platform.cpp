#include "core/platform.hpp"

#include <fcntl.h>
#include <omp.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <boost/dll/runtime_symbol_info.hpp>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <fstream>

#include "core/errors.hpp"
#include "core/text.hpp"

namespace triwave::platform {
namespace {

namespace fs = std::filesystem;

std::atomic<bool> interrupt_seen{false};
std::atomic<std::chrono::steady_clock::time_point> first_interrupt{};

void on_interrupt(int signal) {
    // Tools such as timeout send one signal twice: to the process, and to its group.
    const auto now = std::chrono::steady_clock::now();
    if (!interrupt_seen) {
        first_interrupt = now;
        interrupt_seen = true;
    } else if (now - first_interrupt.load() > std::chrono::seconds(1)) {
        std::signal(signal, SIG_DFL);
        std::raise(signal);
    }
}

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value == nullptr ? "" : value;
}

/// The number after `label` in a file of /proc or /sys; with no label, its first word.
double kernel_figure(const char* file, std::string_view label, double otherwise) {
    std::ifstream stream(file);
    for (std::string word; !label.empty() && stream >> word && word != label;) {
    }
    double value = 0;
    return stream >> value ? value : otherwise;
}

}  // namespace

fs::path program_folder() {
    static const fs::path folder = boost::dll::program_location().parent_path();
    return folder;
}

fs::path shared_data_folder() { return program_folder().parent_path() / "share" / "triwave"; }

fs::path user_data_folder() {
    if (const std::string own = variable("TRIWAVE_DATA_HOME"); !own.empty()) {
        return fs::absolute(own);
    }
    if (const fs::path data = variable("XDG_DATA_HOME"); data.is_absolute()) {
        return data / "triwave";
    }
    const fs::path home = variable("HOME");
    return home.is_absolute() ? home / ".local" / "share" / "triwave" : fs::path();
}

std::vector<fs::path> folders_in_variable(const char* name) {
    std::vector<fs::path> folders;
    for (const std::string& entry : split(variable(name), ':')) {
        if (!entry.empty()) {  // To a shell, an empty entry is the working directory. Not to us.
            folders.emplace_back(entry);
        }
    }
    return folders;
}

double available_memory_bytes() {
    const double installed =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    double bytes = 1024 * kernel_figure("/proc/meminfo", "MemAvailable:", installed / 1024);
    for (const char* limit :
         {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
        bytes = std::min(bytes, kernel_figure(limit, "", bytes));
    }
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        const double mapped = 1024 * kernel_figure("/proc/self/status", "VmSize:", 0);
        bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - mapped);
    }
    return bytes;
}

unsigned default_threads() { return static_cast<unsigned>(omp_get_max_threads()); }

void flush_to_disk(const fs::path& file) {
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    // Some file systems cannot flush, and say so with EINVAL.
    const bool flushed = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    const std::error_code reason(errno, std::generic_category());
    if (descriptor >= 0) {
        close(descriptor);
    }
    if (!flushed) {
        throw RunError("cannot write " + file.string() + ": " + reason.message());
    }
}

FolderLock::FolderLock(const fs::path& folder)
    : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)),
      refused_(descriptor_ >= 0 && flock(descriptor_, LOCK_EX | LOCK_NB) != 0 &&
               errno == EWOULDBLOCK) {}

FolderLock::~FolderLock() {
    if (descriptor_ >= 0) {
        close(descriptor_);
    }
}

unsigned terminal_columns() {
    if (isatty(STDERR_FILENO) == 0 || variable("TERM") == "dumb") {
        return 0;
    }
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::FILE* reserve_stdout() {
    const int copy = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    std::FILE* stream = copy < 0 ? nullptr : fdopen(copy, "w");
    if (stream == nullptr) {
        return stdout;
    }
    dup2(STDERR_FILENO, STDOUT_FILENO);
    return stream;
}

void survive_file_size_limit() { std::signal(SIGXFSZ, SIG_IGN); }

void catch_interrupts() {
    std::signal(SIGINT, on_interrupt);
    std::signal(SIGTERM, on_interrupt);
}

bool interrupted() { return interrupt_seen; }

}  // namespace triwave::platform
