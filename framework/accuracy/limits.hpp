// What no model of the run contains, and would matter for the light that it measured.
#pragma once

#include "accuracy/plan.hpp"
#include "engine/pass.hpp"

namespace triwave {

/// Each names the size of the effect, and the key to change. An ordinary run gets none.
Remarks limit_warnings(const Plan& plan, const Pass& pass);

/// Whether a beam focuses itself without limit, so that no grid could hold it.
bool collapses(const Plan& plan, const Pass& pass);

/// Whether some wave's band is too wide for an envelope to describe it.
bool has_few_cycles(const Plan& plan, const Pass& pass);

}  // namespace triwave
