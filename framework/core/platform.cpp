#include "core/platform.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <spawn.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <atomic>
#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <fstream>
#include <mutex>

#include "core/errors.hpp"
#include "core/text.hpp"
#include "triwave/plugin/authoring.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

#ifdef __APPLE__
extern "C" char** environ;  // No header of macOS declares it.
#endif

namespace triwave::platform {
namespace {

namespace fs = std::filesystem;

std::atomic<bool> interrupt_seen{false};
std::atomic<std::chrono::steady_clock::time_point> first_interrupt{};

fs::path& embedding_folder() {
    static fs::path folder;
    return folder;
}

/// Notes an interrupt, and says whether it is the second, which ends the process.
bool user_insists() {
    // Tools such as timeout send one signal twice: to the process, and to its group.
    const auto now = std::chrono::steady_clock::now();
    if (!interrupt_seen) {
        first_interrupt = now;
        interrupt_seen = true;
    }
    return now - first_interrupt.load() > std::chrono::seconds(1);
}

#ifdef _WIN32

constexpr char list_separator = ';';

std::string variable(const char* name) {
    const wchar_t* value = _wgetenv(fs::path(name).c_str());
    return value == nullptr ? "" : plugin::to_utf8(value);
}

fs::path system_data_folder() { return plugin::to_path(variable("LOCALAPPDATA")); }

/// Opens a file or a folder, and stands in nobody's way.
HANDLE open_shared(const fs::path& path, DWORD access) {
    return CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                       nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
}

/// Makes the console show UTF-8 and obey escape codes. It outlives us, so we put it back.
class Console {
public:
    Console() {
        SetConsoleOutputCP(CP_UTF8);
        redraws_ = GetConsoleMode(screen_, &mode_) != 0 &&
                   SetConsoleMode(screen_, mode_ | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
    }
    Console(const Console&) = delete;
    Console& operator=(const Console&) = delete;
    ~Console() {
        SetConsoleOutputCP(code_page_);
        if (redraws_) {
            SetConsoleMode(screen_, mode_);
        }
    }

    [[nodiscard]] unsigned columns() const {
        CONSOLE_SCREEN_BUFFER_INFO info{};
        return redraws_ && GetConsoleScreenBufferInfo(screen_, &info) != 0
                   ? info.srWindow.Right - info.srWindow.Left + 1
                   : 0;
    }

private:
    HANDLE screen_ = GetStdHandle(STD_ERROR_HANDLE);
    UINT code_page_ = GetConsoleOutputCP();
    DWORD mode_ = 0;
    bool redraws_ = false;
};

const Console& console() {
    static const Console prepared;
    return prepared;
}

/// The DLLs that it needs are looked for beside it, beside the program, in the system and on the
/// PATH, but never in the working folder.
boost::dll::shared_library load(const fs::path& library) {
    SetDllDirectoryW(program_folder().c_str());
    SetErrorMode(GetErrorMode() | SEM_FAILCRITICALERRORS);  // An error for us, not a dialog.
    std::error_code fault;
    boost::dll::shared_library opened(fs::absolute(library).make_preferred(), fault,
                                      boost::dll::load_mode::load_with_altered_search_path);
    // The system's own words for these do not say what is wrong.
    switch (fault.value()) {
        case 0: return opened;
        case ERROR_MOD_NOT_FOUND:
            throw RunError("it cannot be loaded: a DLL that it needs is missing");
        case ERROR_PROC_NOT_FOUND:
            throw RunError("it cannot be loaded: a DLL that it needs is of another version");
        case ERROR_BAD_EXE_FORMAT:
            throw RunError("it cannot be loaded: it is cut short, or is not a 64-bit DLL");
        default: throw RunError("it cannot be loaded: " + fault.message());
    }
}

BOOL WINAPI on_interrupt(DWORD event) {
    return (event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT) && !user_insists();
}

#else

constexpr char list_separator = ':';

void on_interrupt(int signal) {
    if (user_insists()) {
        std::signal(signal, SIG_DFL);
        std::raise(signal);
    }
}

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value == nullptr ? "" : value;
}

fs::path system_data_folder() {
    const fs::path data = variable("XDG_DATA_HOME");
    return data.is_absolute() ? data : fs::path(variable("HOME")) / ".local" / "share";
}

/// The number after `label` in a file of /proc.
double kernel_figure(const char* file, std::string_view label, double otherwise) {
    std::ifstream stream(file);
    for (std::string word; stream >> word && word != label;) {
    }
    double value = 0;
    return stream >> value ? value : otherwise;
}

boost::dll::shared_library load(const fs::path& library) {
    try {
        return boost::dll::shared_library(library, boost::dll::load_mode::rtld_now);
    } catch (const std::system_error& fault) {
        // Boost wraps the system's reason in its own name and an error code that means nothing.
        constexpr std::string_view opening = "system message: ";
        std::string_view reason = fault.what();
        if (const std::size_t start = reason.find(opening); start != std::string_view::npos) {
            reason.remove_prefix(start + opening.size());
            reason = reason.substr(0, reason.rfind("): "));
        }
        throw RunError(fmt::format("it cannot be loaded: {}", reason));
    }
}

/// What a process that has ended left in a pipe, which is then closed.
std::string message_in(int pipe_end) {
    std::string message(plugin::Error::capacity, '\0');
    fcntl(pipe_end, F_SETFL, O_NONBLOCK);
    message.resize(std::max<ssize_t>(0, read(pipe_end, message.data(), message.size())));
    close(pipe_end);
    return message;
}

int reason_pipe = -1;  // Set only in the copy.

[[noreturn]] void die_of(std::string_view reason) {
    _exit(write(reason_pipe, reason.data(), reason.size()) < 0 ? 2 : 1);
}

[[noreturn]] void die_of_exception() {
    plugin::Error error;
    error.set(plugin::Status::failed, "it called std::terminate");
    if (const std::exception_ptr thrown = std::current_exception()) {
        plugin::guard(error, [&] { std::rethrow_exception(thrown); });
    }
    die_of(error.message);
}

[[noreturn]] void work_and_exit(const std::function<void()>& work, int pipe_end) {
    reason_pipe = pipe_end;
    // It must leave no trace: no output, no core file, and no run of the host's exit handlers.
    if (const int nowhere = open("/dev/null", O_WRONLY); nowhere >= 0) {
        dup2(nowhere, STDOUT_FILENO);
        dup2(nowhere, STDERR_FILENO);
    }
    const rlimit no_core{};
    setrlimit(RLIMIT_CORE, &no_core);
    std::atexit([] { die_of("it called exit"); });
    std::set_terminate(die_of_exception);
    alarm(5);  // A lock that another thread held at the fork is never released here.
    plugin::Error ignored;
    plugin::guard(ignored, work);
    _exit(0);
}

#endif

}  // namespace

fs::path program_folder() {
    static const fs::path folder =
        embedded() ? embedding_folder() : boost::dll::program_location().parent_path();
    return folder;
}

void embed(const fs::path& launcher_folder) { embedding_folder() = launcher_folder; }

bool embedded() { return !embedding_folder().empty(); }

fs::path shared_data_folder() { return program_folder().parent_path() / "share" / "triwave"; }

fs::path user_data_folder() {
    if (const std::string own = variable("TRIWAVE_DATA_HOME"); !own.empty()) {
        return fs::absolute(plugin::to_path(own));
    }
    const fs::path data = system_data_folder();
    return data.is_absolute() ? data / "triwave" : fs::path();
}

std::vector<fs::path> folders_in_variable(const char* name) {
    std::vector<fs::path> folders;
    for (const std::string& entry : split(variable(name), list_separator)) {
        if (!entry.empty()) {  // To a shell, an empty entry is the working directory. Not to us.
            folders.push_back(plugin::to_path(entry));
        }
    }
    return folders;
}

void* load_symbol(const fs::path& library, const char* name) {
    static std::mutex mutex;
    // Never destroyed: unloading would pull the code from under OpenMP's idle threads.
    static auto& loaded = *new std::deque<boost::dll::shared_library>;
    const std::scoped_lock lock(mutex);
    const boost::dll::shared_library& opened = loaded.emplace_back(load(library));
    return opened.has(name) ? reinterpret_cast<void*>(&opened.get<void()>(name)) : nullptr;
}

bool interrupted() { return interrupt_seen; }

#ifdef _WIN32

double available_memory_bytes() {
    MEMORYSTATUSEX memory{};
    memory.dwLength = sizeof memory;
    GlobalMemoryStatusEx(&memory);
    // The second is what Windows will still promise: unlike Linux, it promises no more than it has.
    return static_cast<double>(std::min(memory.ullAvailPhys, memory.ullAvailPageFile));
}

void flush_to_disk(const fs::path& file) {
    const HANDLE handle = open_shared(file, GENERIC_WRITE);
    const bool flushed = handle != INVALID_HANDLE_VALUE && FlushFileBuffers(handle) != 0;
    const DWORD reason = GetLastError();
    if (handle != INVALID_HANDLE_VALUE) {
        CloseHandle(handle);
    }
    // Few file systems can flush a folder, and some not even a file.
    if (!flushed && reason != ERROR_INVALID_FUNCTION && !fs::is_directory(file)) {
        throw WriteError("cannot write " + plugin::to_utf8(file) + ": " +
                         std::system_category().message(static_cast<int>(reason)));
    }
}

// Windows cannot lock a folder, and a lock file would keep it from being removed. So the lock is an
// object of the kernel that is named after the folder's identity. Other machines do not see it.
FolderLock::FolderLock(const fs::path& folder) {
    const HANDLE handle = open_shared(folder, 0);
    if (handle == INVALID_HANDLE_VALUE) {
        return;
    }
    BY_HANDLE_FILE_INFORMATION identity{};
    const bool known = GetFileInformationByHandle(handle, &identity) != 0;
    CloseHandle(handle);
    if (!known || (identity.nFileIndexHigh == 0 && identity.nFileIndexLow == 0)) {
        return;
    }
    const std::string name = fmt::format("Global\\triwave-{}-{}-{}", identity.dwVolumeSerialNumber,
                                         identity.nFileIndexHigh, identity.nFileIndexLow);
    const HANDLE lock = CreateMutexA(nullptr, FALSE, name.c_str());
    refused_ = GetLastError() == (lock == nullptr ? ERROR_ACCESS_DENIED : ERROR_ALREADY_EXISTS);
    if (lock != nullptr && refused_) {
        CloseHandle(lock);
    } else if (lock != nullptr) {
        descriptor_ = HandleToLong(lock);  // Only 32 bits of a handle count.
    }
}

FolderLock::~FolderLock() {
    if (descriptor_ >= 0) {
        CloseHandle(LongToHandle(descriptor_));
    }
}

// Windows cannot copy a process.
std::string cause_of_death(const std::function<void()>& /*work*/) { return ""; }

std::string output_of(const fs::path& /*program*/, std::vector<std::string> /*arguments*/) {
    return "";
}

unsigned terminal_columns() { return console().columns(); }

std::FILE* reserve_stdout() {
    console();
    const int copy = _dup(_fileno(stdout));
    std::FILE* stream = copy < 0 ? nullptr : _fdopen(copy, "wb");
    if (stream == nullptr) {
        return stdout;
    }
    _setmode(copy, _O_BINARY);  // The same bytes as on any other system.
    _dup2(_fileno(stderr), _fileno(stdout));
    return stream;
}

void survive_file_size_limit() {}  // Windows has no such limit.

void catch_interrupts() { SetConsoleCtrlHandler(on_interrupt, TRUE); }

#else

double available_memory_bytes() {
    const double installed =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    double bytes = 1024 * kernel_figure("/proc/meminfo", "MemAvailable:", installed / 1024);
    static const double group_bytes = control_group_limits().memory_bytes;
    bytes = std::min(bytes, group_bytes);
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        const double mapped = 1024 * kernel_figure("/proc/self/status", "VmSize:", 0);
        bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - mapped);
    }
    return bytes;
}

void flush_to_disk(const fs::path& file) {
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    // Some file systems cannot flush, and say so with EINVAL.
    const bool flushed = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    const std::error_code reason(errno, std::generic_category());
    if (descriptor >= 0) {
        close(descriptor);
    }
    if (!flushed) {
        throw WriteError("cannot write " + file.string() + ": " + reason.message());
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

std::string cause_of_death(const std::function<void()>& work) {
    int ends[2] = {};
    if (pipe(ends) != 0) {
        return "";
    }
    const pid_t copy = fork();
    if (copy == 0) {
        work_and_exit(work, ends[1]);
    }
    int status = 0;
    while (copy > 0 && waitpid(copy, &status, 0) < 0 && errno == EINTR) {
    }
    const std::string reason = message_in(ends[0]);
    close(ends[1]);
    return WIFSIGNALED(status) && WTERMSIG(status) != SIGALRM ? strsignal(WTERMSIG(status))
                                                              : reason;
}

std::string output_of(const fs::path& program, std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), program.string());
    std::vector<char*> words(arguments.size() + 1);
    std::ranges::transform(arguments, words.begin(), [](std::string& word) { return word.data(); });
    int ends[2] = {};
    if (pipe(ends) != 0) {
        return "";
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    pid_t child = 0;
    const bool started =
        posix_spawn(&child, words[0], &actions, nullptr, words.data(), environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    while (started && waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
    }
    return message_in(ends[0]);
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

#endif

void keep_freed_memory() {
#ifdef __GLIBC__
    constexpr int largest_kept_bytes = 16 << 20;
    mallopt(M_MMAP_THRESHOLD, largest_kept_bytes);
    mallopt(M_TRIM_THRESHOLD, 4 * largest_kept_bytes);
#endif
}

}  // namespace triwave::platform
