// Building the rows of any plan's powers.
#pragma once

#include <cmath>
#include <vector>

#include "fracwalk/walk/builder/pace.hpp"
#include "fracwalk/walk/plan.hpp"
#include "fracwalk/walk/tables/leaps.hpp"

namespace fracwalk {

/// It leaves out the last powers where own rows would take those after the first past `byte_limit`.
/// It takes over the rows that `earlier` has, which must be of the same matrix.
Leaps build_leaps(const Queue& queue, const StepRows& p, const PacedClasses& classes,
                  const Plan& plan, double byte_limit = HUGE_VAL, const Leaps& earlier = {});

/// The most steps of any row.
std::uint32_t longest_of(const Queue& queue, const Leaps& leaps);

}  // namespace fracwalk
