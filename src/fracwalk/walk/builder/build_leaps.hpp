// Building the rows of any plan's powers, with the ranks sharing the work.
#pragma once

#include <cmath>
#include <vector>

#include "fracwalk/core/host_matrix.hpp"
#include "fracwalk/core/sharing.hpp"
#include "fracwalk/walk/builder/pace.hpp"
#include "fracwalk/walk/plan.hpp"
#include "fracwalk/walk/tables/leaps.hpp"

namespace fracwalk {

/// Collective. It leaves out the last powers where own rows would
/// take those after the first past `byte_limit`. It takes over the rows that `earlier` has, which
/// must be of the same matrix.
Leaps build_leaps(const Queue& queue, const Sharing& sharing, const StepRows& p,
                  const PacedClasses& classes, const Plan& plan, double byte_limit = HUGE_VAL,
                  const Leaps& earlier = {});

double bytes_of(const Queue& queue, const Leaps& leaps);

/// The most steps of any row.
std::uint32_t longest_of(const Queue& queue, const Leaps& leaps);

inline Leaps tabulate(const Queue& queue, const HostMatrix& matrix) {
  return tabulate(queue, matrix.row_start, matrix.column, matrix.value, matrix.columns);
}

}  // namespace fracwalk
