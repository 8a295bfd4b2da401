// A plan as 64-bit words, in the order that docs/deck-and-outputs.md gives.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "fracwalk/walk/plan.hpp"

namespace fracwalk {

std::vector<std::uint64_t> words_of(const Plan& plan);

/// Nothing unless the words are those of a plan that can be built.
std::optional<Plan> plan_from(const std::vector<std::uint64_t>& words);

}  // namespace fracwalk
