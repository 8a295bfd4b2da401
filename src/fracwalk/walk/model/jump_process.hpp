// The process behind the classic, the clock and the renewal walk: a path leaves node i at its own
// rate d_i, by a row of I + diag(d)⁻¹ A.
#pragma once

#include <cstdint>
#include <vector>

#include "fracwalk/walk/model/walk_problem.hpp"
#include "fracwalk/walk/tables/step_rows.hpp"

namespace fracwalk {

/// Longer walks are refused: one path would take minutes.
inline constexpr double max_mean_steps = 1e9;

/// Where the running sum of a row's magnitudes passes `chance`, or −1.
KOKKOS_INLINE_FUNCTION Ordinal column_at(const StepRows& rows, Ordinal row, double chance) {
  Ordinal found = -1;
  rows.for_each_entry(row, [&](Ordinal column, double value) {
    if (chance > 0 && (chance -= std::fabs(value)) <= 0) found = column;
  });
  return found;
}

/// Of a path, from a pilot with a fixed seed and these starts.
double mean_jumps(const Queue& queue, const WalkProblem& problem,
                  const std::vector<Ordinal>& starts);

}  // namespace fracwalk
