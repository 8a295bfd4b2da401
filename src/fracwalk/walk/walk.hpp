// The walks' entry points. Both are collective. They need checked input with normal rows, times
// that are positive and ascending, and an initial vector or a source that is not zero.
//
//     problem → choose_plan → build_tables → WalkRun → estimate
#pragma once

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/monitor.hpp"
#include "fracwalk/core/options.hpp"
#include "fracwalk/core/result.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {

Result solve_by_walk(const ExecutionSpace& space, const System& system, const Options& options,
                     const Communicator& ranks, const Monitor& monitor);

Forecast forecast_walk(const ExecutionSpace& space, const System& system, const Options& options,
                       const Communicator& ranks);

}  // namespace fracwalk
