// Checking the sums of the paths against values that take no path.
#pragma once

#include <string>

#include "mini/walk.hpp"

namespace fracwalk::mini {

struct Verdict {
  std::string status = "unchecked";  ///< Or "passed" or "failed".
  double worst_ratio = 0;            ///< The largest error, as a share of what chance allows.
  double resolution = 1;             ///< What chance allows, as a share of the value. At most 1.
  double expected = NAN;             ///< The first value that was compared with.
};

/// Collective. Compares with the deck's reference value, or else with a series that the ranks
/// share.
Verdict verify(const Job& job, const ReadyWalk& walk, const Sums& sums, const Communicator& ranks);

}  // namespace fracwalk::mini
