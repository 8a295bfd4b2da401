// The fast walk for a very uneven diagonal (docs/method.md, "The clock walk"). A path draws its
// operational time once, and then waits exponentially at each node's own rate, so slow nodes do not
// pay for fast ones.
#pragma once

#include "fracwalk/special/operational_time.hpp"
#include "fracwalk/walk/jumps/score_times.hpp"
#include "fracwalk/walk/kernels/path_ends.hpp"

namespace fracwalk {

struct ClockWalk {
  static constexpr int gpu_blocks = 4;  ///< On a multiprocessor, which allows 64 registers each.

  PathEnds ends;
  OperationalTime operational_time;
  ScoreTimes score_times;  ///< Their horizons are lags to the power α.
  std::uint64_t jump_limit;

  LeapTable jumps;
  Vector mean_wait;  ///< 1 / d_i; infinite for the cemetery.

  template <class Tally>
  KOKKOS_INLINE_FUNCTION WalkCounts walk(const Path& path, const BatchKey& key,
                                         const Tally& tally) const {
    Walker walker = ends.start(path, key.stream(path.number), key.even_bits(path.number));
    double pace = operational_time(walker.random);
    if (path.term >= score_times.first_source) {
      // The source's part is the mean of ∫₀^S exp(Aσ) v dσ, and one point samples the integral.
      walker.weight *= pace;
      pace *= walker.random.uniform();
    }

    std::uint64_t count = 0;
    double next_jump = exponential(walker.random) * mean_wait(walker.node);
    for (std::uint32_t k = score_times.first(path.term); k < score_times.first(path.term + 1);
         ++k) {
      for (const double horizon = pace * score_times.all(k).horizon; next_jump < horizon;) {
        jumps.leap(walker, 1, walker.random.bits());
        next_jump += exponential(walker.random) * mean_wait(walker.node);
        if (++count == jump_limit) return {count, count, 1};
      }
      if (walker.node == ends.cemetery) break;
      ends.scorer(path.term, score_times.all(k).time)
          .score(tally, path.entry, walker, score_times.all(k).value);
    }
    return {count, count};
  }
};

}  // namespace fracwalk
