// Choosing the end from which paths start (docs/method.md, "Which way paths go").
#pragma once

#include "fracwalk/core/collective.hpp"
#include "fracwalk/walk/model/walk_problem.hpp"

namespace fracwalk {

/// Collective. The problem of entries and functionals, turned forward if that has far less
/// variance.
WalkProblem in_better_direction(const Queue& queue, WalkProblem problem, const Vector& mass,
                                const Options& options);

/// The same options, with each node as an entry and an equal share of the paths.
Options from_every_node(Options options, Ordinal nodes);

/// Whether a full vector that goes forward would do far better that way.
bool is_better_from_every_node(const Queue& queue, const WalkProblem& problem,
                               const Options& options);

}  // namespace fracwalk
