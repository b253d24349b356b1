// Counts the work of all the passes of a run, and tells the user.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <string_view>
#include <utility>

#include "core/errors.hpp"

namespace triwave {

/// A run makes one or more passes through the crystal: more where it must find its grid and steps.
struct Progress {
    std::string_view activity;  ///< Such as "checking the steps".
    double fraction = 0;        ///< It never falls. If more work turns up, it rises more slowly.
    std::string_view notice{};  ///< Seldom, something that the user should read at once.
};

/// A pass would go beyond Work::budget.
struct OverBudget : std::exception {};

/// Amounts are those of work_of().
class Work {
public:
    /// `progress` may be empty. It returns false if the user wants to stop.
    explicit Work(std::function<bool(const Progress&)> progress) : progress_(std::move(progress)) {}

    std::uint64_t resumed_parts = 0;  ///< The linear parts that a checkpoint made needless.
    double budget = HUGE_VAL;

    /// A pass of `now` begins, and `later` is foreseen after it. Throws OverBudget.
    void begin(std::string_view activity, double now, double later) {
        activity_ = activity;
        shown_before_ = fraction();
        done_ += now_;
        now_ = now;
        later_ = later;
        share_ = 0;
        if (done_ + now_ > budget) {
            throw OverBudget();
        }
    }
    /// The same pass begins again, and about two more are foreseen.
    void repeat(std::string_view activity) { begin(activity, now_, std::max(later_, 2 * now_)); }
    /// From the start of the latest pass on, and before it.
    [[nodiscard]] double ahead() const { return now_ + later_; }
    [[nodiscard]] double behind() const { return done_; }

    /// Returns false if the user wants to stop.
    [[nodiscard]] bool report(double share_of_pass) {
        share_ = std::max(share_, share_of_pass);
        return !progress_ || progress_({activity_, fraction()});
    }
    /// Throws Interrupted if the user wants to stop.
    void poll() {
        if (!report(share_)) {
            throw Interrupted();
        }
    }
    /// Only a run's first notice is passed on.
    void tell(std::string_view notice) {
        if (!std::exchange(told_, true) && progress_ &&
            !progress_({activity_, fraction(), notice})) {
            throw Interrupted();
        }
    }
    void finish() {
        shown_before_ = 1;
        poll();
    }

private:
    /// Even a pass that should be the last leaves some of the bar, since it may not be.
    [[nodiscard]] double fraction() const {
        constexpr double unforeseen = 0.15;
        return now_ > 0 ? shown_before_ + (1 - shown_before_) * share_ * now_ /
                                              (now_ * (1 + unforeseen) + later_)
                        : shown_before_;
    }

    std::function<bool(const Progress&)> progress_;
    std::string_view activity_;
    double shown_before_ = 0;
    double done_ = 0;
    double now_ = 0;
    double later_ = 0;
    double share_ = 0;
    bool told_ = false;
};

}  // namespace triwave
