// The rows that classes of nodes share. A leap takes its steps inside the class's room, or ends
// where it leaves it, so it depends on no row beyond (docs/method.md, "Leaps").
#pragma once

#include <cstdint>
#include <vector>

#include "fracwalk/walk/tables/node_classes.hpp"
#include "fracwalk/walk/tables/row_block.hpp"

namespace fracwalk {

struct SharedRow {
  ClassId id;
  std::uint32_t steps;
};

/// The classes that get a row of the last of these powers. One that spreads too fast for its room
/// takes fewer steps, and none gets a row that is no longer than its last.
std::vector<SharedRow> shared_rows_of(const NodeClasses& classes, const std::vector<Power>& powers);

/// What a row is expected to take.
struct RowCost {
  double nanoseconds = 0;
  double bytes = 0;
  double likely_bytes = 0;
};

RowCost cost_of(const NodeClasses& classes, const SharedRow& row);

/// Collective. Put the dearest rows first, so that threads end together.
RowBlocks build_shared_rows(const Queue& queue, const Sharing& sharing, const NodeClasses& classes,
                            const std::vector<SharedRow>& rows);

}  // namespace fracwalk
