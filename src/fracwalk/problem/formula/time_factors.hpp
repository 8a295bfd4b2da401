// The `in_time` of a deck's sources, as the functions that the solver calls.
#pragma once

#include <vector>

#include "fracwalk/core/types.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

/// Gives each of the system's timed sources its function and bounds, which no rank can send.
void set_time_factors(const ProblemSpec& spec, System& system);

/// Tries each `in_time` at some times up to the last, so that most bad ones fail before any work.
void check_time_factors(const ProblemSpec& spec, const std::vector<double>& times);

}  // namespace fracwalk
