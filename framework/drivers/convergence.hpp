// Finds the grid and the steps that meet the tolerance, or judges those that the user fixed.
#pragma once

#include <memory>

#include "accuracy/plan.hpp"
#include "drivers/driver.hpp"

namespace triwave {

struct Converged {
    std::unique_ptr<Driver> driver{};  ///< The one that made `pass`.
    Pass pass{};
    /// Over all the passes on the way to the result.
    std::uint64_t passes = 0;
    std::uint64_t linear_parts = 0;
    std::uint64_t inner_planes = 0;
    double error_estimate = 0;
    Remarks warnings{};
    /// If set, a pass showed that the plan needs this model, and the search ended there.
    std::optional<Model> better_model{};
    /// If set, the search ended at its budget, and this is the grid and the steps that it then
    /// foresaw for the result.
    std::optional<Pass> foreseen{};
};

/// Without `rehearse`, steps that the user fixed are taken on trust. Throws InputError, RunError or
/// Interrupted.
Converged converge(const Plan& plan, const DriverMaker& make_driver, bool rehearse, Work& work);

}  // namespace triwave
