// Drawing a move from a row of a power of a matrix, in constant time (docs/method.md, "One step of
// a walk" and "Leaps"). Moves are offsets, so nodes with the same surroundings share a row.
#pragma once

#include <cstdint>
#include <cstring>

#include "fracwalk/core/queue.hpp"
#include "fracwalk/core/wide_integer.hpp"
#include "fracwalk/walk/kernels/random.hpp"

namespace fracwalk {

/// A path under way.
struct Walker {
  std::uint32_t node;
  double weight;
  Random random;
};

/// One slot of Walker's alias method: a choice between two moves.
struct Slot {
  /// Leads past every node, so that a path which takes it ends in the sink.
  static constexpr std::uint32_t absorbed = 0x80000000;

  /// Out of 2³², the chance of the first move. Bit k also tells if move k has a negative entry.
  std::uint32_t threshold;
  std::uint32_t offsets[2];  ///< Column minus row, modulo 2³².

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION std::uint32_t side(std::uint64_t chance) const {
    return std::uint32_t(chance >> 32) >= threshold ? 1 : 0;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int sign(std::uint32_t side) const {
    return 1 - 2 * int(threshold >> side & 1);
  }
};

/// An alias table. A row has two: a small one for its likely moves, which stays in the cache, and
/// one for the many rare moves, which is read once in `rare_odds` draws.
struct AliasTable {
  static constexpr std::uint32_t rare_odds = 32;

  const Slot* slots;
  std::uint32_t width;
  std::uint32_t steps;  ///< The power that this row is of.

  /// The high word picks a slot, and the low word one of its moves.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION WideInteger pick(std::uint64_t bits) const {
    return WideInteger::unsigned_product(bits, width);
  }
};

/// How many binary digits a number below 2²⁴ has, in a form that compiles to vector instructions.
KOKKOS_FORCEINLINE_FUNCTION std::uint32_t binary_digits(std::uint32_t number) {
  const auto real = float(std::int32_t(2 * number + 1));
  std::uint32_t bits = 0;
  memcpy(&bits, &real, sizeof bits);
  return (bits >> 23) - 127;
}

/// Which rung to take. Any rule that fits the steps left is unbiased, since PᵃPᵇ = Pᵃ⁺ᵇ.
struct RungRule {
  std::uint32_t longest = 1;  ///< The steps of the top rung.
  std::uint32_t kind_count = 0;

  /// Where the tables of the highest rung within `left` steps start.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION std::uint32_t first_table(std::uint32_t left,
                                                                      std::uint32_t bits) const {
    const std::uint32_t rung =
        binary_digits(smaller(left / 2 | -std::uint32_t{left >= longest}, longest - 1));
    const std::uint32_t is_rare = bits % AliasTable::rare_odds == 0 ? 1 : 0;
    return (2 * rung + is_rare) * kind_count;
  }
};

/// For each kind of node and each rung, the longest leap up to that rung that is safe there.
struct LeapTable {
  static constexpr double core_cache_bytes = 2e6;

  std::uint32_t sink = 0;  ///< The node of absorbed paths, after the last real one.
  RungRule rule;
  Array<std::uint32_t>
      kinds;  ///< By node, with any for the sink. They ascend where no two nodes have one kind.
  Array<AliasTable> tables;  ///< By rung, then likely or rare, then kind.
  Vector gains;           ///< What a leap multiplies the weight by. Empty where it never changes.
  bool is_large = false;  ///< Whether most draws miss a core's own cache.

  /// Moves the walker by at least one step and at most `left`, and returns how many.
  KOKKOS_FORCEINLINE_FUNCTION std::uint32_t leap(Walker& walker, std::uint32_t left,
                                                 std::uint64_t bits) const {
    KOKKOS_ASSERT(left > 0 && walker.node + 1 < kinds.size());
    const std::uint32_t index = rule.first_table(left, std::uint32_t(bits)) + kinds(walker.node);
    const AliasTable table = tables(index);
    KOKKOS_ASSERT(table.steps > 0 && table.steps <= left);
    const WideInteger pick = table.pick(bits);
    const Slot& slot = table.slots[pick.high];
    const std::uint32_t side = slot.side(pick.low);
    walker.node = smaller(walker.node + slot.offsets[side], sink);
    if (gains.size() > 0) walker.weight *= gains(index) * slot.sign(side);
    return table.steps;
  }
};

}  // namespace fracwalk
