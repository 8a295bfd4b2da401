#pragma once

#include "fracwalk/app/deck/key.hpp"
#include "fracwalk/core/fixed_plan.hpp"

namespace fracwalk {

/// The section `run.plan`.
FixedPlan read_plan_keys(const Key& section);

}  // namespace fracwalk
