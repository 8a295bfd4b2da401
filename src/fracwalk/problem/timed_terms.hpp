// The terms of a deck that vary in time: first its sources, then its walls.
#pragma once

#include <string>
#include <vector>

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

/// Collective. Only rank 0 opens the files.
void read_time_tables(ProblemSpec& spec, const Communicator& ranks = {});

/// Gives each of the system's timed sources its function and bounds, which no rank can send.
void set_time_factors(const ProblemSpec& spec, System& system);

/// Tries each `in_time` at some times up to the last, so that most bad ones fail before any work.
/// Returns a warning for each that is 0 until then.
std::vector<std::string> check_time_factors(const ProblemSpec& spec,
                                            const std::vector<double>& times);

}  // namespace fracwalk
