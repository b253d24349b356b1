// Anderson's acceleration of a fixed-point iteration x = f(x): D. G. Anderson, J. ACM 12, 547
// (1965).
#pragma once

#include <deque>
#include <vector>

namespace triwave {

class Anderson {
public:
    /// It remembers this many iterations.
    explicit Anderson(std::size_t depth = 5) : depth_(depth) {}

    /// The next x, from the last x and its f(x). `damping` is the share of the predicted change
    /// that is taken.
    std::vector<double> next(const std::vector<double>& x, const std::vector<double>& image,
                             double damping);
    /// For when the history has stopped predicting.
    void forget() { history_.clear(); }

private:
    struct Iterate {
        std::vector<double> x;
        std::vector<double> residual;
        std::deque<double> products{};  ///< Of its residual with each earlier one, and with itself.
    };
    std::size_t depth_;
    std::deque<Iterate> history_;
};

}  // namespace triwave
