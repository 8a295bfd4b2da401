// Which classes get a row of a power, and what it will take.
#pragma once

#include <vector>

#include "fracwalk/walk/builder/pace.hpp"
#include "fracwalk/walk/tables/shared_rows.hpp"

namespace fracwalk {

/// The classes that get a row of the last of these powers. One that spreads too fast for its room
/// takes fewer steps, and none gets a row that is no longer than its last.
std::vector<SharedRow> shared_rows_of(const PacedClasses& classes,
                                      const std::vector<Power>& powers);

/// What a row is expected to take.
struct RowCost {
  double nanoseconds = 0;
  double bytes = 0;
  double likely_bytes = 0;
};

RowCost cost_of(const PacedClasses& classes, const SharedRow& row);

}  // namespace fracwalk
