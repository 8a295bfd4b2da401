// From the powers of a plan to the LeapTable that a kernel reads.
#pragma once

#include <cmath>
#include <vector>

#include "fracwalk/walk/tables/node_classes.hpp"
#include "fracwalk/walk/tables/row_block.hpp"

namespace fracwalk {

/// A LeapTable, with the memory that it points into.
struct Leaps {
  LeapTable table;
  std::vector<Power> powers;
  std::uint32_t longest = 1;  ///< The most steps of any row.
  double bytes = 0;

  Array<Ordinal> lone_nodes;        ///< Those that have rows of their own.
  std::vector<RowBlocks> own_rows;  ///< By power.
  RowBlocks shared_rows;
  Array<std::uint32_t> kinds;
};

/// Collective. The first power must be complete. It leaves out the last ones where own rows would
/// take those after the first past `byte_limit`. It takes over the rows that `earlier` has, which
/// must be of the same matrix.
Leaps build_leaps(const Queue& queue, const Sharing& sharing, const StepRows& p,
                  const NodeClasses& classes, std::vector<Power> powers,
                  double byte_limit = HUGE_VAL, const Leaps& earlier = {});

/// For single steps with a few rows of any width. The cemetery comes after the last column.
Leaps tabulate(const Queue& queue, const HostMatrix& matrix);

}  // namespace fracwalk
