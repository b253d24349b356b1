#include "cli/progress_bar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace triwave::cli {

std::string progress_line(std::string_view activity, double fraction, double elapsed_s) {
    constexpr std::size_t cells = 20;
    const double done = fraction > 0 ? std::min(fraction, 1.0) : 0;
    std::string bar(static_cast<std::size_t>(done * cells), '#');
    bar.resize(cells, '-');
    const std::string left =
        done > 0 && done < 1 ? time_text(std::ceil(elapsed_s * (1 - done) / done)) + " left  " : "";
    return fmt::format("[{}] {:3.0f} %  {}{}", bar, std::floor(100 * done), left, activity);
}

void ProgressBar::update(std::string_view activity, double fraction) {
    const Clock::time_point now = Clock::now();
    if (now < next_draw_) {
        return;
    }
    next_draw_ = now + std::chrono::milliseconds(100);
    if (const unsigned columns = platform::terminal_columns(); columns > 0) {
        const std::string line =
            progress_line(activity, fraction, std::chrono::duration<double>(now - start_).count());
        // A line that wraps could not be drawn over.
        std::fputs(fmt::format("\r{}\033[K", line.substr(0, columns - 1)).c_str(), stderr);
        shown_ = true;
    }
}

void ProgressBar::clear() {
    if (shown_) {
        std::fputs("\r\033[K", stderr);
        shown_ = false;
    }
}

}  // namespace triwave::cli
