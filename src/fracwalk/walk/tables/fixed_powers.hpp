#pragma once

#include <string>
#include <vector>

#include "fracwalk/walk/tables/shared_rows.hpp"

namespace fracwalk {

/// The single step, and then the leaps.
inline std::vector<Power> powers_of(const FixedPlan& plan) {
  std::vector<Power> all(1);
  all.insert(all.end(), plan.leaps.begin(), plan.leaps.end());
  return all;
}

/// What it needs, in words. Empty for a sound plan.
inline std::string fault_in(const FixedPlan& plan) {
  const std::uint32_t batch = plan.batch_paths;
  if (batch == 0 || batch > 1 << 22 || (batch & (batch - 1)) != 0) {
    return "needs batch_paths, a power of two up to 4194304.";
  }
  Power last;
  for (const Power& leap : plan.leaps) {
    bool fits = leap.steps == 2 * last.steps && leap.steps <= max_leap;
    for (int axis = 0; axis < 3; ++axis) {
      fits &= leap.room[axis] >= last.room[axis] && leap.room[axis] <= 2 * last.room[axis] + 8;
    }
    if (!fits || leap.least_members < 1 || leap.least_members > Power::nobody) {
      return "needs leaps of 2, 4, 8, ... steps, up to 32768, with least_members of 1 or more. "
             "Each room must be from the last one to twice that and 8 more.";
    }
    last = leap;
  }
  return "";
}

inline std::string fault_in(const GpuLaunch& gpu) {
  if (gpu.block_threads < 32 || gpu.block_threads > GpuLaunch::most_block_threads ||
      gpu.block_threads % 32 != 0) {
    return "needs block_threads, a multiple of 32 up to 256.";
  }
  const bool fits = gpu.paths_a_thread >= 1 && gpu.paths_a_thread <= GpuLaunch::most_paths_a_thread;
  return fits ? "" : "needs paths_a_thread from 1 to 64.";
}

/// Every row takes the steps of its power. The longest come first.
inline std::vector<SharedRow> fixed_shared_rows(const NodeClasses& classes,
                                                const std::vector<Power>& powers) {
  std::vector<SharedRow> rows;
  for (auto power = powers.rbegin(); power != powers.rend(); ++power) {
    const int depth = classes.depth_of(power->room);
    for (ClassId id = classes.first_at(depth), end = classes.first_at(depth + 1); id < end; ++id) {
      if (classes.list[id].members >= power->least_members) rows.push_back({id, power->steps});
    }
  }
  return rows;
}

}  // namespace fracwalk
