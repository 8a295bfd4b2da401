// When the paths of a walk with a clock score, and what.
#pragma once

#include <cstdint>

#include "fracwalk/core/queue.hpp"

namespace fracwalk {

/// One lag of a term, for one of the times that it has a share in.
struct ScoreTime {
  double horizon;    ///< Where the clock stands.
  double value;      ///< The score of a path with weight 1.
  double usual_sum;  ///< For the renewal walk: about what a source has added up to by then.
  std::uint32_t time;
};

struct ScoreTimes {
  Array<ScoreTime> all;        ///< By term, and by ascending horizon.
  Array<std::uint32_t> first;  ///< By term, and then the end of the last.
  std::uint32_t first_source;  ///< The terms from this one on are sources.
};

}  // namespace fracwalk
