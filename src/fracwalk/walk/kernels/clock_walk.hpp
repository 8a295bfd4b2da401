// The fast walk for a very uneven diagonal (docs/method.md, "The clock walk"). A path draws its
// operational time once, and then waits exponentially at each node's own rate, so slow nodes do not
// pay for fast ones.
#pragma once

#include "fracwalk/special/samplers.hpp"
#include "fracwalk/walk/kernels/path_ends.hpp"

namespace fracwalk {

struct ClockWalk {
  PathEnds ends;
  OperationalTime operational_time;
  int source_term;  ///< Which term is the source, or −1.
  std::uint64_t jump_limit;

  LeapTable jumps;
  Vector mean_wait;  ///< 1 / d_i; infinite for the sink.
  Vector horizons;   ///< t^α, ascending.
  Vector values;     ///< The score of a path with weight 1, by term and then time.

  template <class Tally>
  KOKKOS_INLINE_FUNCTION WalkCounts walk(const Path& path, const BatchKey& key,
                                         const Tally& tally) const {
    Walker walker = ends.start(path, key.stream(path.number), key.even_bits(path.number));
    double pace = operational_time(walker.random);
    if (int(path.term) == source_term) {
      // The source's part is the mean of ∫₀^S exp(Aσ) v dσ, and one point samples the integral.
      walker.weight *= pace;
      pace *= walker.random.uniform();
    }

    std::uint64_t count = 0;
    double next_jump = exponential(walker.random) * mean_wait(walker.node);
    for (std::size_t time = 0; time < horizons.size(); ++time) {
      for (const double horizon = pace * horizons(time); next_jump < horizon;) {
        jumps.leap(walker, 1, walker.random.bits());
        next_jump += exponential(walker.random) * mean_wait(walker.node);
        if (++count == jump_limit) return {count, count, 1};
      }
      if (walker.node == ends.sink) break;
      ends.scorer(path.term, time)
          .score(tally, path.entry, walker, values(path.term * horizons.size() + time));
    }
    return {count, count};
  }
};

}  // namespace fracwalk
