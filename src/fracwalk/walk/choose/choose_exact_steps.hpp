#pragma once

#include "fracwalk/walk/model/exact_steps.hpp"

namespace fracwalk {

/// The steps copy the rows that they need, but no more entries than this.
inline constexpr double most_exact_entries = 1.2e8;

/// One term's walk, as it would be without exact steps.
struct PlainWalk {
  double nanoseconds;  ///< With its tables.
  bool has_tolerance;  ///< Whether a lower variance shortens it.
};

/// The steps of a term that make time × variance least. With a given count of paths they may
/// double the time.
FirstSteps choose_exact_steps(const Queue& queue, const WalkProblem& problem, const Series& series,
                              std::size_t term, const Norms& start, const PlainWalk& walk);

}  // namespace fracwalk
