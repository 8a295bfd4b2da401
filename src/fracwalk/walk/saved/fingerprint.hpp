// What ties a saved state to its problem.
#pragma once

#include <cstdint>
#include <vector>

#include "fracwalk/core/options.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {

/// Of the system, the equation and the outputs. New states get the first. The others are what
/// earlier releases gave the same problem. The system's rows must be normal.
std::vector<std::uint64_t> problem_fingerprints(const System& system, const Options& options);

}  // namespace fracwalk
