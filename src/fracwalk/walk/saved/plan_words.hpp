// A plan as 64-bit words, in the order that docs/deck-and-outputs.md gives.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "fracwalk/walk/plan.hpp"

namespace fracwalk {

/// What a saved state fixes of a plan. An earlier release's powers are not today's, so they are
/// left out, to be chosen again: no sum depends on them.
struct SavedPlan {
  Plan plan;
  std::uint32_t longest_leap = 0;
};

std::vector<std::uint64_t> words_of(const Plan& plan);

/// Nothing unless the words are those of a plan that can be built.
std::optional<SavedPlan> plan_from(const std::vector<std::uint64_t>& words, bool is_full_vector);

}  // namespace fracwalk
