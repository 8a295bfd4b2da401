#pragma once

#include "fracwalk/walk/model/exact_steps.hpp"

namespace fracwalk {

/// The steps copy the rows that they need, and have no time for more entries than this.
inline constexpr double most_exact_entries = 1.2e8;

/// As many steps of a term as lower its variance for a small part of the walk's time. With a
/// tolerance, a lower variance also shortens that time.
FirstSteps choose_exact_steps(const Queue& queue, const WalkProblem& problem, const Series& series,
                              std::size_t term, const Norms& start, double walk_ns,
                              bool has_tolerance);

}  // namespace fracwalk
