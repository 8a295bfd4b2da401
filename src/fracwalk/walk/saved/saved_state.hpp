// A walk's sums with its plan, as a WalkState. docs/deck-and-outputs.md gives the words.
#pragma once

#include <cstdint>
#include <vector>

#include "fracwalk/core/monitor.hpp"
#include "fracwalk/walk/tables/workbench.hpp"

namespace fracwalk {

/// False for any state of format 1.
bool is_state_of(const WalkState& state, std::uint64_t problem, std::uint64_t seed);

WalkState make_state(std::uint64_t problem, std::uint64_t seed, const Plan& plan,
                     std::uint64_t batches, std::uint64_t steps,
                     const std::vector<Moments>& moments);

/// The plan that goes on from a state of any format. Throws a SettingError where the state is
/// another run's.
Plan plan_of_state(const WalkState& state, std::uint64_t problem, Workbench& bench,
                   const Options& options);

}  // namespace fracwalk
