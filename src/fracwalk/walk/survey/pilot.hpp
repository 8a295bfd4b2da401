// Where paths go and how long they live, from a few with a fixed seed. They need no tables.
#pragma once

#include <vector>

#include "fracwalk/walk/builder/pace.hpp"
#include "fracwalk/walk/tables/step_law.hpp"

namespace fracwalk {

inline constexpr int pilot_paths = 128;

struct Visit {
  ClassId id;
  double share;  ///< Of the steps of paths.
};

struct Pilot {
  double lived_share = 1;  ///< Of the steps that paths would take if none were absorbed.
  std::vector<Visit> visits{{0, 1}};
};

/// The paths have lengths by the law `q`. Each is cut short after `most_moves`.
Pilot run_pilot(const Queue& queue, const StepRows& p, const PacedClasses& classes,
                const std::vector<Ordinal>& starts, const WeightRun& q, double most_moves);

}  // namespace fracwalk
