// The fast walk for an order that varies (docs/method.md, "An order that varies"). No common clock
// exists then, so a path waits by the order of each node in turn. Paths start from the outputs.
// `walk_jumps` has its loop.
#pragma once

#include "fracwalk/walk/jumps/alias_walk.hpp"

namespace fracwalk {

/// A path carries what it has collected from a source. The inverse rates are 1 / (d_i t^α_i), so
/// the clock runs from 0 to 1.
struct RenewalWalk : AliasWalk {
  static constexpr int gpu_blocks = 3;  ///< With 4 it would spill registers.

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void start(const Lanes<width>& lanes, JumpPaths<width>& paths,
                                         const Path& first, const BatchKey& key) const {
    start_walkers(lanes, paths, first, key);
    lanes.compute([&](std::size_t k) { paths.carried[k] = 0; });
  }

  template <int width, class Tally>
  KOKKOS_FORCEINLINE_FUNCTION bool score(JumpPaths<width>& paths, std::size_t k, std::uint32_t term,
                                         const Tally& tally) const {
    return score_all_due(paths, k, term, 1, [&](const ScoreTime& due) {
      const Scorer scorer = ends.scorer(term, due.time);
      if (term >= first_source) {
        const double share = paths.carried[k] / due.usual_sum;
        scorer.add(tally, paths.entry[k], share, Scorer::paid(due.value, share, paths.random[k]));
      } else if (paths.node[k] != ends.cemetery) {
        scorer.score(tally, paths.entry[k], paths.walker(k), due.value);
      }
    });
  }

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void jump(const Lanes<width>& lanes, JumpPaths<width>& paths,
                                        std::uint32_t term) const {
    if (term >= first_source) {
      // A source gives v_i / d_i each time that a path leaves node i.
      const Scorer source = ends.scorer(term, 0);
      lanes.load([&](std::size_t k) {
        const std::uint32_t node = paths.node[k];
        paths.carried[k] += paths.weight[k] * source.payoff(0, node) * waits.inverse_rate(node);
      });
    }
    move_walkers(lanes, paths);
  }
};

}  // namespace fracwalk
