// From the powers of a plan to the LeapTable that a kernel reads.
#pragma once

#include <vector>

#include "fracwalk/walk/tables/shared_rows.hpp"

namespace fracwalk {

/// Beyond this, most draws miss a core's own cache.
inline constexpr double cached_bytes = 1e6;

/// A LeapTable, with the memory that it points into.
struct Leaps {
  LeapTable table;
  std::vector<Power> powers;
  ClassId first_shared = 0;         ///< The nodes of the classes before it are lone.
  Array<Ordinal> lone_nodes;        ///< Those that have rows of their own.
  std::vector<RowBlocks> own_rows;  ///< By power. Empty for one that is not complete.
  RowBlocks shared_rows;
  Array<std::uint32_t> kinds;
  Array<std::uint32_t> narrow_words;
};

/// The place of the highest complete power.
inline std::size_t floor_of(const std::vector<Power>& powers) {
  std::size_t place = powers.size() - 1;
  while (!powers[place].is_complete()) --place;
  return place;
}

/// Finds the lone nodes. The first power must be complete. The caller builds the rows next.
Leaps start_leaps(const Queue& queue, Ordinal nodes, const NodeClasses& classes,
                  std::vector<Power> powers);

/// Makes the table, once the own rows and these shared ones are built.
void join_leaps(const Queue& queue, Ordinal nodes, const NodeClasses& classes,
                const std::vector<SharedRow>& rows, Leaps& leaps);

/// For where paths start: a few compressed rows of any width, whose chances may have signs.
Leaps tabulate(const Queue& queue, const std::vector<Offset>& row_start,
               const std::vector<Ordinal>& node, const std::vector<double>& chance,
               Ordinal cemetery);

}  // namespace fracwalk
