// A source's factor g(t) as polynomials between its jumps and kinks, with what they leave open.
#pragma once

#include <functional>
#include <vector>

#include "fracwalk/core/types.hpp"
#include "fracwalk/special/piecewise.hpp"

namespace fracwalk {

struct Profile {
  Piecewise pieces;
  RunningTotal mass;   ///< Of |g|, roughly.
  RunningTotal error;  ///< Of how far g may be from the pieces. That includes the rounding of t.
  double missed =
      0;  ///< The mean of |g| in pulses that no sample met, judged by those that one did.
};

/// From 0 to the last of the `times`, which are positive and ascending. The bounds of g say where
/// to look. Without them, scattered probes do. Throws a SettingError where g is not finite, has no
/// integral, or needs too many pieces.
Profile trace_profile(const std::function<double(double)>& g, const TimeFacts& known,
                      const std::vector<double>& times);

}  // namespace fracwalk
