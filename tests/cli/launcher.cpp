#include "cli/launcher.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <set>
#include <thread>

#include "core/platform.hpp"
#include "core/text.hpp"

namespace triwave::test {

namespace fs = std::filesystem;

Launcher::Launcher(const fs::path& working_folder, std::vector<std::string> arguments,
                   const std::function<void()>& prepare) {
    arguments.insert(arguments.begin(), platform::program_folder() / "triwave");
    std::vector<char*> argv(arguments.size() + 1);
    std::transform(arguments.begin(), arguments.end(), argv.begin(),
                   [](std::string& argument) { return argument.data(); });
    const fs::path out = streams_ / "out";
    const fs::path err = streams_ / "err";
    process_ = fork();
    if (process_ == 0) {
        constexpr int mode = O_WRONLY | O_CREAT | O_CLOEXEC;
        dup2(open(out.c_str(), mode, 0600), STDOUT_FILENO);
        dup2(open(err.c_str(), mode, 0600), STDERR_FILENO);
        if (prepare) {
            prepare();
        }
        if (chdir(working_folder.c_str()) == 0) {
            execv(argv[0], argv.data());
        }
        _exit(127);
    }
    REQUIRE(process_ > 0);
}

Launcher::~Launcher() {
    if (process_ > 0) {
        send(SIGKILL);
        waitpid(process_, nullptr, 0);
    }
}

bool Launcher::wait_for(const fs::path& path) const {
    while (!fs::exists(path)) {
        siginfo_t ended{};
        if (waitid(P_PID, process_, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 ||
            ended.si_pid != 0) {
            return false;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return true;
}

void Launcher::send(int signal) const {
    if (process_ > 0) {
        kill(process_, signal);
    }
}

Finished Launcher::finish() {
    int state = 0;
    REQUIRE(process_ > 0);
    REQUIRE(waitpid(process_, &state, 0) == process_);
    process_ = 0;
    return {WIFEXITED(state) ? WEXITSTATUS(state) : -WTERMSIG(state), read_file(streams_ / "out"),
            read_file(streams_ / "err")};
}

std::string Workspace::listing(const std::string& folder) const {
    std::set<std::string> names;
    for (const fs::directory_entry& entry : fs::directory_iterator(path() / folder)) {
        names.insert(entry.path().filename());
    }
    return joined({names.begin(), names.end()}, " ");
}

void check_ended(const Finished& finished, int status, const std::vector<std::string>& parts) {
    INFO("stderr: ", finished.err);
    CHECK(finished.status == status);
    for (const std::string& part : parts) {
        CHECK_MESSAGE(contains(finished.err, part), part);
    }
}

}  // namespace triwave::test
