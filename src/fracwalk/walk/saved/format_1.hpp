// A state of format 1 holds no plan, but its fingerprint gives away the little that its sums depend
// on. New paths that score in the same units, and leave out the same exact part, can join them.
#pragma once

#include <cstdint>
#include <optional>

#include "fracwalk/walk/tables/workbench.hpp"

namespace fracwalk {

/// The walk, estimator, schedule and stride of the state. Nothing where it is another problem's.
std::optional<Plan> identify_format_1(std::uint64_t fingerprint, std::uint64_t problem,
                                      std::uint64_t seed);

Plan continue_format_1(Plan released, Workbench& bench, const Options& options);

}  // namespace fracwalk
