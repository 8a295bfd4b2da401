// When a walk with a tolerance may stop.
#pragma once

#include <cstdint>

#include "fracwalk/core/result.hpp"
#include "fracwalk/walk/tables/walk_tables.hpp"

namespace fracwalk {

/// The first count, from `paths` on, at which the errors are tested. These counts are fixed by the
/// deck, four to a doubling, so that every run of it stops at the same path.
std::uint64_t next_test(const WalkTables& tables, std::uint64_t paths);

/// How many paths an entry needs for the tolerance, judging by `result` after `paths` of them.
double paths_for_tolerance(const WalkTables& tables, const Result& result, std::uint64_t paths,
                           double tolerance);

}  // namespace fracwalk
