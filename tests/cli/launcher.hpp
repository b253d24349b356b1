// Starts the real launcher, as a user would.
#pragma once

#include <functional>
#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "support/support.hpp"

namespace triwave::test {

struct Finished {
    int status = 0;  ///< The exit status, or minus the signal that killed it.
    std::string out;
    std::string err;

    /// Throws unless stdout is exactly one JSON document.
    [[nodiscard]] Json json() const { return Json::parse(out); }
};

/// A launcher that is running. It is killed if it outlives this object.
class Launcher {
public:
    /// `prepare` runs in the new process, before the launcher starts: to set a limit, say.
    Launcher(const std::filesystem::path& working_folder, std::vector<std::string> arguments,
             const std::function<void()>& prepare = {});
    Launcher(const Launcher&) = delete;
    Launcher& operator=(const Launcher&) = delete;
    ~Launcher();

    /// Returns true once `path` exists, or false if the launcher ends first.
    [[nodiscard]] bool wait_for(const std::filesystem::path& path) const;
    void send(int signal) const;
    Finished finish();

private:
    ScratchFolder streams_;
    int process_ = 0;
};

/// An empty working folder in which to give commands.
class Workspace : public ScratchFolder {
public:
    [[nodiscard]] Finished triwave(const std::vector<std::string>& arguments) const {
        return Launcher(path(), arguments).finish();
    }
    /// The names in one of its folders, hidden ones too: sorted, with spaces between.
    [[nodiscard]] std::string listing(const std::string& folder = ".") const;
};

/// Checks the exit status, and that stderr has each of `parts`.
void check_ended(const Finished& finished, int status, const std::vector<std::string>& parts = {});

}  // namespace triwave::test
