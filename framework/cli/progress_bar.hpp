// A line on stderr that shows how far a run has come.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "api/system.hpp"
#include "cli/console.hpp"

namespace triwave::cli {

/// Such as "[#####---------------]  25 %  30 s left  propagating".
std::string progress_line(std::string_view activity, double fraction, double elapsed_s);

/// It shows only on a terminal, and only once the work has lasted a moment.
class ProgressBar {
public:
    ProgressBar() = default;
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() { clear(); }

    /// Cheap enough to call at every step.
    void update(std::string_view activity, double fraction);
    /// A progress function that updates this bar, and stops the work after Ctrl-C.
    auto watcher() {
        return [this](const auto& progress) {
            if (!progress.notice.empty()) {
                clear();
                tell("note", std::string(progress.notice));
            }
            update(progress.activity, progress.fraction);
            return !platform::interrupted();
        };
    }
    /// Call it before printing anything else.
    void clear();

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point start_ = Clock::now();
    Clock::time_point next_draw_ = start_ + std::chrono::milliseconds(400);
    bool shown_ = false;
};

}  // namespace triwave::cli
