// The tables of the walks that wait and jump.
#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/walk/builder/walk_tables.hpp"
#include "fracwalk/walk/model/jump_process.hpp"
#include "fracwalk/walk/tables/jump_rows.hpp"

namespace fracwalk {
namespace {

/// In units of the term's scale. The renewal walk collects a source a jump at a time, and one jump
/// may collect more than a short lag would.
ScoreBounds score_factors(const WalkProblem& problem, const Term& term, std::size_t time) {
  if (!term.is_source || problem.orders.empty()) return {1, 1};
  ScoreBounds factors;
  for (const auto& [lag, weight] : term.shares[time]) {
    const double share =
        std::abs(weight) / std::pow(term.lags[lag] / problem.times.back(), problem.alpha);
    factors.one_score += share * problem.usual_sum(0);
    factors.one_path += share * problem.usual_sum(term.lags[lag]);
  }
  return factors;
}

Waits waits_of(const Queue& queue, const WalkProblem& problem, WalkKind kind) {
  if (kind == WalkKind::clock) return {mean_waits(queue, jump_rows(problem), 1)};
  std::vector<double> orders = problem.orders;
  orders.push_back(problem.alpha);
  return {mean_waits(queue, jump_rows(problem), problem.horizon()), wait_orders(orders)};
}

void add_score_times(const Sampled& sampled, const Plan& plan, AliasWalk& walk) {
  const WalkProblem& problem = sampled.problem;
  std::vector<ScoreTime> all;
  std::vector<std::uint32_t> first{0};
  for (std::size_t number = 0; number < problem.terms.size(); ++number) {
    const Term& term = problem.terms[number];
    for (std::uint32_t time = 0; time < problem.times.size(); ++time) {
      for (const auto& [lag, weight] : term.shares[time]) {
        ScoreTime due{std::pow(term.lags[lag], problem.alpha),
                      weight * unit_score(sampled, plan, number, time), 1, time};
        if (plan.walk == WalkKind::renewal && term.is_source) {
          due.usual_sum = problem.usual_sum(term.lags[lag]);
          due.value *= due.usual_sum * problem.horizon() / due.horizon;
        }
        if (plan.walk == WalkKind::renewal) due.horizon = term.lags[lag] / problem.times.back();
        all.push_back(due);
      }
    }
    std::stable_sort(all.begin() + first.back(), all.end(),
                     [](const ScoreTime& a, const ScoreTime& b) { return a.horizon < b.horizon; });
    first.push_back(std::uint32_t(all.size()));
  }
  walk.score_times = to_device("fracwalk::score_times", all);
  walk.first_score = to_device("fracwalk::score_times", first);
  walk.first_source = problem.terms.front().is_source ? 0 : 1;
}

/// Gives every row of the classic walk every column.
void make_dense(const Queue& queue, const StepRows& jumps, ClassicWalk& walk) {
  const Index nodes = jumps.size;
  const Vector gain = walk.gain;
  walk.column = {};
  walk.row_start = queue.array_of<Offset>(
      "classic::rows", nodes + 1, KOKKOS_LAMBDA(Index row) { return Offset(row * nodes); });
  const Vector dense = walk.chance_before = queue.filled<double>("classic::dense", nodes * nodes);
  queue.for_each(
      "classic::dense", nodes, KOKKOS_LAMBDA(Index row) {
        double* own = &dense(row * nodes);
        jumps.for_each_entry(row, [&](Ordinal column, double value) { own[column] = value; });
        double sum = 0;
        Index last = 0;
        for (Index k = 0; k < nodes; ++k) last = own[k] != 0 ? k : last;
        for (Index k = 0; k < nodes; ++k) {
          const double value = own[k];
          own[k] = k > last ? 1 : std::copysign(sum > 0 ? sum / gain(row) : 0, value);
          sum += std::fabs(value);
        }
      });
}

}  // namespace

WalkTables jump_tables(const Queue& queue, const Sharing& sharing, const Sampled& sampled,
                       Plan plan, double mean_jumps, Storage storage) {
  const WalkProblem& problem = sampled.problem;
  std::vector<std::vector<ScoreBounds>> factors;
  for (const Term& term : problem.terms) {
    factors.emplace_back();
    for (std::size_t time = 0; time < problem.times.size(); ++time) {
      factors.back().push_back(score_factors(problem, term, time));
    }
  }
  const WalkKind kind = plan.walk;
  WalkTables tables = tables_for(sampled, std::move(plan), factors);
  tables.strategy.mean_steps = mean_jumps;
  const StepRows jumps = jump_rows(problem);
  if (kind != WalkKind::classic) tables.leaps = build_leaps(queue, sharing, jumps, {}, tables.plan);
  const PathEnds ends = build_ends(queue, sampled, tables);
  // A path is given up here, so that rates near overflow cannot hang a run.
  const auto limit = std::uint64_t(std::max(max_mean_steps, 100 * mean_jumps));

  const Waits waits = waits_of(queue, problem, kind);
  if (kind == WalkKind::classic) {
    ClassicWalk walk{ends, waits, unit_score(sampled, tables.plan, 0, 0), limit};
    add_classic_rows(queue, jumps, walk);
    if (storage == Storage::dense) make_dense(queue, jumps, walk);
    tables.strategy.table_bytes +=
        double(sizeof(double) * (walk.chance_before.size() + 3 * walk.gain.size()) +
               sizeof(Ordinal) * walk.column.size());
    tables.kernel.emplace(walk);
    return tables;
  }
  AliasWalk walk{ends, waits, tables.leaps.table, limit};
  add_score_times(sampled, tables.plan, walk);
  if (kind == WalkKind::clock) tables.kernel.emplace(ClockWalk{walk, problem.alpha});
  if (kind == WalkKind::renewal) tables.kernel.emplace(RenewalWalk{walk});
  return tables;
}

}  // namespace fracwalk
