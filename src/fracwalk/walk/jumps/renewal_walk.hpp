// The fast walk for an order that varies (docs/method.md, "An order that varies"). No common clock
// exists then, so a path waits by the order of each node in turn. Paths start from the outputs.
#pragma once

#include "fracwalk/special/samplers.hpp"
#include "fracwalk/walk/jumps/score_times.hpp"
#include "fracwalk/walk/kernels/path_ends.hpp"

namespace fracwalk {

struct RenewalWalk {
  static constexpr int gpu_blocks = 3;  ///< With 4 it would spill registers.

  PathEnds ends;
  ScoreTimes score_times;  ///< The clock runs from 0 to 1.
  std::uint64_t jump_limit;

  LeapTable jumps;
  Array<MittagLefflerWait> waits;  ///< By node, with any for the cemetery.
  Vector inverse_rate;             ///< 1 / (d_i t^α_i); infinite for the cemetery.

  template <class Tally>
  KOKKOS_INLINE_FUNCTION WalkCounts walk(const Path& path, const BatchKey& key,
                                         const Tally& tally) const {
    Walker walker = ends.start(path, key.stream(path.number), key.even_bits(path.number));
    const bool is_source = path.term >= score_times.first_source;
    double sum = 0;
    double clock = 0;
    std::uint32_t count = 0;
    for (std::uint32_t k = score_times.first(path.term);;) {
      clock += waits(walker.node)(inverse_rate(walker.node), walker.random);
      for (; k < score_times.first(path.term + 1) && !(clock < score_times.all(k).horizon); ++k) {
        const ScoreTime& due = score_times.all(k);
        const Scorer scorer = ends.scorer(path.term, due.time);
        if (is_source) {
          scorer.add(tally, path.entry, sum / due.usual_sum,
                     Scorer::paid(due.value, sum / due.usual_sum, walker.random));
        } else if (walker.node != ends.cemetery) {
          scorer.score(tally, path.entry, walker, due.value);
        }
      }
      if (k == score_times.first(path.term + 1)) return {count, count};
      // A source gives v_i / d_i each time that a path leaves node i.
      sum += walker.weight * ends.scorer(path.term, 0).payoff(0, walker.node) *
             inverse_rate(walker.node);
      jumps.leap(walker, 1, walker.random.bits());
      if (++count == std::uint32_t(smaller<std::uint64_t>(jump_limit, 0xffffffff))) {
        return {count, count, 1};
      }
    }
  }
};

}  // namespace fracwalk
