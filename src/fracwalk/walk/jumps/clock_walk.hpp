// The fast walk for a very uneven diagonal (docs/method.md, "The clock walk"). A path draws its
// operational time once, and then waits exponentially at each node's own rate, so slow nodes do not
// pay for fast ones. `walk_jumps` has its loop.
#pragma once

#include "fracwalk/walk/jumps/alias_walk.hpp"

namespace fracwalk {

/// A path carries its operational time at t = 1. The horizons of the score times are lags to the
/// power α, and the waits have the means 1 / d_i.
struct ClockWalk : AliasWalk {
  static constexpr int gpu_blocks = 3;  ///< With 4 it would spill registers.

  double alpha;

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void start(const Lanes<width>& lanes, JumpPaths<width>& paths,
                                         const Path& first, const BatchKey& key) const {
    start_walkers(lanes, paths, first, key);
    if (alpha == 1) {
      lanes.compute([&](std::size_t k) { paths.carried[k] = 1; });
    } else {
      lanes.compute([&, order = alpha](std::size_t k) {
        const double v = paths.random[k].uniform();
        paths.carried[k] = operational_time(order, paths.random[k].uniform(), v);
      });
    }
    if (first.term >= first_source) {
      // The source's part is the mean of ∫₀^S exp(Aσ) v dσ, and one point samples the integral.
      lanes.compute([&](std::size_t k) {
        paths.weight[k] *= paths.carried[k];
        paths.carried[k] *= paths.random[k].uniform();
      });
    }
    lanes.compute([&](std::size_t k) { paths.horizon[k] *= paths.carried[k]; });
  }

  template <int width, class Tally>
  KOKKOS_FORCEINLINE_FUNCTION bool score(JumpPaths<width>& paths, std::size_t k, std::uint32_t term,
                                         const Tally& tally) const {
    if (paths.node[k] == ends.cemetery) return false;
    return score_all_due(paths, k, term, paths.carried[k], [&](const ScoreTime& due) {
      ends.scorer(term, due.time).score(tally, paths.entry[k], paths.walker(k), due.value);
    });
  }

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void jump(const Lanes<width>& lanes, JumpPaths<width>& paths,
                                        std::uint32_t /*term*/) const {
    move_walkers(lanes, paths);
  }
};

}  // namespace fracwalk
