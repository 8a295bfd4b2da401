// The rungs of a plan as tables, and the LeapTable that joins them.
#pragma once

#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "fracwalk/walk/graph/surroundings.hpp"
#include "fracwalk/walk/plan.hpp"
#include "fracwalk/walk/tables/power_rows.hpp"

namespace fracwalk {

struct RungTable {
  static constexpr Ordinal no_row = -1;

  Rung rung;
  PowerRows power;
  Array<Ordinal> origins;  ///< By row: the node that it was built for.
  Array<Ordinal> row_of;   ///< By node.
  double largest_gain = 1;
  bool has_negative = false;
};

using RungTables = std::vector<const RungTable*>;

/// Builds the rungs of one matrix, and remembers them: a plan may be chosen by trying some.
class Ladder {
 public:
  Ladder(const Queue& queue, const Matrix& p) : queue_(queue), p_(p), surroundings_(queue, p) {}

  [[nodiscard]] const Matrix& p() const { return p_; }

  [[nodiscard]] Classes classes(std::uint32_t reach) { return surroundings_.classes(reach); }

  /// The first rung, and those after it until they would pass `byte_limit` together.
  [[nodiscard]] RungTables climb(const std::vector<Rung>& rungs, double byte_limit);

 private:
  using Key = std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>;

  Queue queue_;
  Matrix p_;
  Surroundings surroundings_;
  std::map<Key, RungTable> built_;
};

/// A LeapTable, with the memory that it points into.
struct OwnedLeaps {
  LeapTable table;
  SlotPools pools;
  double bytes = 0;
};

/// The first rung must be complete, and no reach may be less than the one before.
OwnedLeaps join_rungs(const Queue& queue, const RungTables& rungs, Ordinal sink);

/// For single steps with any matrix. The sink is the node after its last column.
OwnedLeaps tabulate(const Queue& queue, const Matrix& matrix);

}  // namespace fracwalk
