// When a walk with a tolerance may end.
#pragma once

#include <cstdint>

#include "fracwalk/core/result.hpp"
#include "fracwalk/walk/set_up.hpp"

namespace fracwalk {

/// The first count, from `paths` on, at which the errors are tested. These counts are fixed by the
/// deck, four to a doubling, so that every run of it ends at the same path.
std::uint64_t next_test(const BatchSchedule& schedule, std::uint64_t paths);

/// How many paths an entry needs for the tolerance, judging by `result` after `paths` of them.
double paths_for_tolerance(const WalkSetUp& walk, const Result& result, std::uint64_t paths);

}  // namespace fracwalk
