// Interval arithmetic on a formula of one variable, which also tells what samples could miss.
#pragma once

#include "fracwalk/core/types.hpp"
#include "fracwalk/problem/formula/expression.hpp"

namespace fracwalk {

/// From `first` to `last`, but for rounding. They are NaN where the formula has no value at all,
/// and infinite where it may have none.
TimeBounds bounds_of(const Expression& expression, double first, double last);

}  // namespace fracwalk
