#include "fracwalk/walk/set_up.hpp"

#include <algorithm>
#include <numeric>

#include "fracwalk/walk/choose/choose_plan.hpp"
#include "fracwalk/walk/choose/workload.hpp"
#include "fracwalk/walk/model/walkable.hpp"
#include "fracwalk/walk/saved/fingerprint.hpp"
#include "fracwalk/walk/saved/saved_state.hpp"

namespace fracwalk {
namespace {

/// The matrix, its transpose, P and its table; and the vectors and classes.
constexpr double bytes_an_entry = 48;
constexpr double bytes_a_node = 150;
constexpr double fewest_paths_a_node = 32;
/// Paths from every node take longer, and score less often, so they must gain this much.
constexpr double worthwhile_variance = 16;

/// How many times less the variance of the worst cell would be with paths from every node. Paths
/// that carry mass seldom find a small cell, and then count for much (docs/method.md, "Graded
/// meshes").
double gain_of_every_node(const WalkProblem& problem) {
  if (problem.mass.empty()) return 0;
  double volume = HUGE_VAL;
  for (const Term& term : problem.terms) volume = std::min(volume, Norms(term.shape).sum);
  return volume / problem.nodes() / *std::min_element(problem.mass.begin(), problem.mass.end());
}

Options from_every_node(Options options, Ordinal nodes) {
  options.entries.resize(nodes);
  std::iota(options.entries.begin(), options.entries.end(), 0);
  for (std::uint64_t* paths : {&options.paths, &options.plan_paths}) {
    *paths = (*paths + nodes - 1) / nodes;
  }
  return options;
}

/// The problem's fingerprint that `saved` has, or else the one for new states.
std::uint64_t fingerprint_in(const WalkState* saved, const System& system, const Options& options) {
  const std::vector<std::uint64_t> known = problem_fingerprints(system, options);
  for (const std::uint64_t problem : known) {
    if (saved != nullptr && is_state_of(*saved, problem, options.seed)) return problem;
  }
  return known.front();
}

/// Sets the options and the problem. A saved state keeps the way that its paths went.
void choose_direction(const Queue& queue, const System& system, const WalkState* saved,
                      WalkSetUp& walk) {
  const Ordinal nodes = system.a.numRows();
  if (walk.options.full_vector() && system.orders.size() > 0) {
    walk.options = from_every_node(walk.options, nodes);
  }
  walk.problem = make_walk_problem(queue, system, walk.options);
  if (!walk.options.full_vector() || gain_of_every_node(walk.problem) < worthwhile_variance) return;
  const Options turned = from_every_node(walk.options, nodes);
  if (saved != nullptr ? is_state_of(*saved, fingerprint_in(saved, system, turned), turned.seed)
                       : paths_asked(turned) >= fewest_paths_a_node) {
    walk.options = turned;
    walk.problem = make_walk_problem(queue, system, turned);
  }
}

}  // namespace

WalkSetUp set_up_walk(const Queue& queue, const System& system, const Options& options,
                      const Monitor& monitor, double budget) {
  const auto entries = double(system.a.nnz());
  const auto integrals = double(system.timed_sources.size() * options.equation.times.size());
  if (least_table_seconds(entries, system.a.numRows(), integrals) > budget) throw OverBudget{};
  require_rates(queue, system.a);
  queue.memory().require(bytes_an_entry * entries + bytes_a_node * system.a.numRows(), "problem",
                         "Use a smaller problem.");
  const WalkState* saved = monitor.resume_from;
  WalkSetUp walk;
  walk.options = options;
  choose_direction(queue, system, saved, walk);
  if (monitor.on_checkpoint || saved != nullptr) {
    walk.fingerprint = fingerprint_in(saved, system, walk.options);
  }
  Workbench bench(walk.problem, walk.options);
  const Plan plan = saved != nullptr ? plan_of_state(*saved, walk.fingerprint, bench, walk.options)
                                     : choose_plan(bench, walk.options, budget);
  walk.tables = build_tables(bench, plan, walk.options);
  walk.problem.a = {};
  return walk;
}

}  // namespace fracwalk
