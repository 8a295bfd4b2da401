// What the clock and the renewal walk share: they jump by alias tables, and score at many times.
#pragma once

#include <cmath>
#include <cstdint>

#include "fracwalk/walk/kernels/jump_paths.hpp"

namespace fracwalk {

/// One lag of a term, for one of the times that it has a share in.
struct ScoreTime {
  double horizon;    ///< Where the clock stands.
  double value;      ///< The score of a path with weight 1.
  double usual_sum;  ///< For the renewal walk: about what a source has added up to by then.
  std::uint32_t time;
};

struct AliasWalk {
  PathEnds ends;
  Waits waits;
  LeapTable jumps;
  std::uint64_t jump_limit;

  Array<ScoreTime> score_times = {};      ///< By term, and by ascending horizon.
  Array<std::uint32_t> first_score = {};  ///< By term, and then the end of the last.
  std::uint32_t first_source = 0;         ///< The terms from this one on are sources.

  [[nodiscard]] std::size_t scores_a_path() const { return score_times.size(); }

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void start_walkers(const Lanes<width>& lanes, JumpPaths<width>& paths,
                                                 const Path& first, const BatchKey& key) const {
    const std::uint32_t due = first_score(first.term);
    const double horizon = due < first_score(first.term + 1) ? score_times(due).horizon : 0;
    lanes.load([&](std::size_t k) {
      const std::uint32_t number = first.number + std::uint32_t(k - lanes.first);
      paths.set(k, ends.start(first, key.stream(number), key.even_bits(number)));
      paths.due[k] = due;
      paths.horizon[k] = horizon;
    });
  }

  /// Calls `score` with each score time that a path's clock has passed, when the horizons are
  /// multiplied by `pace`. Returns whether any is left.
  template <int width, class Score>
  KOKKOS_FORCEINLINE_FUNCTION bool score_all_due(JumpPaths<width>& paths, std::size_t k,
                                                 std::uint32_t term, double pace,
                                                 const Score& score) const {
    for (; paths.due[k] < first_score(term + 1); ++paths.due[k]) {
      const ScoreTime& due = score_times(paths.due[k]);
      paths.horizon[k] = pace * due.horizon;
      if (paths.clock[k] < paths.horizon[k]) return true;
      score(due);
    }
    return false;
  }

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void move_walkers(const Lanes<width>& lanes,
                                                JumpPaths<width>& paths) const {
    lanes.compute([&](std::size_t k) {
      Walker walker = paths.walker(k);
      jumps.leap(walker, 1, walker.random.bits());
      paths.set(k, walker);
    });
  }
};

}  // namespace fracwalk
