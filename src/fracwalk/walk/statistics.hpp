// From the moments of the batches to values and standard errors.
#pragma once

#include <cstdint>
#include <vector>

#include "fracwalk/core/result.hpp"
#include "fracwalk/walk/set_up.hpp"

namespace fracwalk {

/// Fills in the result's values, errors, resolutions and range sums, after `paths` paths an entry.
/// For a forecast, `share` is the part of the whole run that those are, and the errors are its.
void fill_result(const WalkSetUp& walk, const std::vector<Moments>& moments, std::uint64_t paths,
                 Result& result, double share = 1);

/// Whether a sum of squares has outgrown its integer.
bool has_overflowed(const std::vector<Moments>& moments);

}  // namespace fracwalk
