// The paper's Algorithms 1 and 2, with the corrections of docs/paper.md: a Mittag-Leffler wait and
// a binary search for every jump (docs/method.md, "The classic walk").
#pragma once

#include <cmath>

#include "fracwalk/special/samplers.hpp"
#include "fracwalk/walk/kernels/path_ends.hpp"

namespace fracwalk {

struct ClassicWalk {
  static constexpr int gpu_blocks = 3;  ///< With 4 it would spill registers.

  PathEnds ends;
  Array<MittagLefflerWait> waits;  ///< One for all nodes, or one for each.
  double value;                    ///< The score of a path with weight 1.
  std::uint64_t jump_limit;

  Vector inverse_rate = {};  ///< 1 / (d_i t^α): the clock runs from 0 to 1.
  Vector gain = {};          ///< s_i / d_i.
  Array<const Offset> row_start = {};
  Array<Ordinal> column = {};  ///< Empty for dense storage, where a row has every column.
  Vector cumulative = {};      ///< The running sum of a row's jump chances, with the entry's sign.

  template <class Tally>
  KOKKOS_INLINE_FUNCTION WalkCounts walk(const Path& path, const BatchKey& key,
                                         const Tally& tally) const {
    Random random = key.stream(path.number);
    const std::uint64_t start_bits = random.bits();
    Walker walker = ends.start(path, random, start_bits);
    std::uint64_t jumps = 0;
    for (double clock = 0;;) {
      clock += waits(waits.size() > 1 ? walker.node : 0)(inverse_rate(walker.node), walker.random);
      if (!(clock < 1)) break;
      walker.weight *= gain(walker.node);
      if (walker.weight == 0) break;
      const Offset k = search(walker.node, walker.random.uniform());
      walker.weight *= std::copysign(1.0, cumulative(k));
      walker.node = column.size() > 0 ? column(k) : k - row_start(walker.node);
      if (++jumps == jump_limit) return {jumps, jumps, 1};
    }
    ends.scorer(0, 0).score(tally, path.entry, walker, value);
    return {jumps, jumps};
  }

  /// The row's first entry whose running sum reaches `chance`.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION Offset search(std::uint32_t row, double chance) const {
    KOKKOS_ASSERT(row_start(row) < row_start(row + 1));
    Offset first = row_start(row);
    for (Offset length = row_start(row + 1) - first; length > 1; length -= length / 2) {
      first += std::fabs(cumulative(first + length / 2 - 1)) < chance ? length / 2 : 0;
    }
    return first;
  }
};

}  // namespace fracwalk
