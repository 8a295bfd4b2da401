// The process behind the classic and the clock walk: a path leaves node i at its own rate d_i.
#pragma once

#include <cstdint>

#include "fracwalk/walk/model/walk_problem.hpp"

namespace fracwalk {

/// Longer walks are refused: one path would take minutes.
inline constexpr double max_mean_steps = 1e9;

struct JumpProcess {
  /// −a_ii. Where that is 0 but the row is not, any rate serves, and a jump may stay in place.
  Vector rates;
  Matrix jumps;  ///< I + diag(rates)⁻¹ A.
  Vector row_sums;
  double mean_jumps = 0;  ///< A path, from a small pilot.

  /// Where a path is given up, so that rates near overflow cannot hang a run.
  [[nodiscard]] std::uint64_t jump_limit() const;
};

JumpProcess make_jump_process(const WalkProblem& problem);

/// Throws a SettingError where paths are longer than `max_mean_steps`.
void require_walkable(const JumpProcess& process);

/// The mean number of steps, up to `limit`, that paths on |p| from these starts take before they
/// are absorbed. From a pilot with a fixed seed.
double mean_lifetime(const Queue& queue, const Matrix& p, const std::vector<Ordinal>& starts,
                     double limit);

}  // namespace fracwalk
