#include "fracwalk/walk/builder/walk_tables.hpp"

#include <algorithm>
#include <utility>

namespace fracwalk {

Sampled sampled_of(const WalkProblem& problem, const std::vector<TermShape>& shapes,
                   const HostMatrix& starts, std::uint64_t seed) {
  Sampled sampled{problem, shapes, starts, {}, seed};
  for (const Term& term : problem.terms) sampled.scales.push_back(term.scales);
  return sampled;
}

WalkTables::WalkTables(Plan chosen) : plan(std::move(chosen)) {
  schedule = plan.schedule;
  units = plan.units;
}

void WalkTables::describe() {
  plan.units = units;
  strategy.name = name_of(plan.walk);
  strategy.estimator = plan.estimator;
  strategy.direction = plan.is_forward ? "forward" : "adjoint";
  strategy.batch_paths = schedule.largest();
  strategy.mean_steps = mean_steps;
  strategy.table_bytes = bytes;
}

WalkTables leap_tables(const Queue& queue, const Sampled& sampled, const Series& series,
                       const Plan& plan, Leaps leaps, Numbering numbering) {
  WalkTables tables(plan);
  tables.leaps = std::move(leaps);
  tables.numbering = std::move(numbering);
  const std::optional<LeapWalk> walk =
      assemble_leap_walk(queue, sampled, series.walked(plan), plan.score_gap, tables);
  tables.describe();
  if (!walk) return tables;

  tables.kernel.emplace(*walk);
  Strategy& strategy = tables.strategy;
  strategy.stride = int(longest_of(queue, tables.leaps));
  strategy.exact_steps = *std::max_element(plan.exact_steps.begin(), plan.exact_steps.end());
  strategy.steps_a_score = plan.estimator == Estimator::every_step ? plan.score_gap : 0;
  strategy.sorts_paths = plan.is_sorted;
  return tables;
}

}  // namespace fracwalk
