// Choosing a plan. It depends on the problem and the options, but never on threads, ranks or time.
#pragma once

#include <optional>

#include "fracwalk/walk/choose/choose_powers.hpp"
#include "fracwalk/walk/model/exact_steps.hpp"

namespace fracwalk {

/// A plan, with what choosing it has found.
struct Choice {
  Plan plan;
  WalkCost cost = {};
  Workload load = {};
  ExactPart exact = {};  ///< For the leap walk.
};

// In these two, `draft` has the walk, the direction and the estimator. Whatever else it has stays.

Choice choose_jumps(const WalkProblem& problem, const JumpSurvey& survey, Plan draft,
                    const Options& options);

Choice choose_leaps(const Queue& queue, const WalkProblem& problem, const LeapSurvey& survey,
                    const std::vector<TermShape>& shapes, Plan draft, const Options& options);

/// The same with a higher complete power, if it would repay its cost by ending this growth of the
/// variance. That saving is reckoned against `best`.
std::optional<Choice> against_signs(const Queue& queue, const WalkProblem& problem,
                                    const LeapSurvey& survey, Choice last, const WalkCost& best,
                                    double growth, const Options& options);

}  // namespace fracwalk
