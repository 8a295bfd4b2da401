#include "fracwalk/walk/builder/walk_tables.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace fracwalk {
namespace {

long double scale_of(const Sampled& sampled, std::size_t term, std::size_t time) {
  return sampled.problem.terms[term].scales[time] * sampled.shapes[term].size;
}

HostMatrix in_table_order(const Queue& queue, HostMatrix matrix, const Numbering& numbering) {
  if (numbering.place.size() == 0) return matrix;
  const Array<Ordinal> nodes = to_device("fracwalk::starts", matrix.column);
  const Array<Ordinal> place = numbering.place;
  matrix.column = to_host(queue.array_of<Ordinal>(
      "starts::renumber", Index(nodes.size()), KOKKOS_LAMBDA(Index k) { return place(nodes(k)); }));
  return matrix;
}

Vector term_payoffs(const Queue& queue, const Sampled& sampled, const Array<Ordinal>& node) {
  const Index nodes = sampled.problem.nodes();
  Vector payoffs = Queue::unfilled<double>("payoffs", sampled.shapes.size() * nodes);
  double* own = payoffs.data();
  for (const TermShape& shape : sampled.shapes) {
    queue.for_each(
        "payoffs", nodes,
        KOKKOS_LAMBDA(Index i) { own[i] = shape(node.size() > 0 ? node(i) : i) / shape.size; });
    own += nodes;
  }
  return payoffs;
}

Vector output_payoffs(const HostMatrix& weights) {
  std::vector<double> payoffs(Offset(weights.rows) * weights.columns);
  for (Ordinal output = 0; output < weights.rows; ++output) {
    for (Offset k = weights.row_start[output]; k < weights.row_start[output + 1]; ++k) {
      payoffs[Offset(output) * weights.columns + weights.column[k]] += weights.value[k];
    }
  }
  return to_device("fracwalk::payoffs", payoffs);
}

}  // namespace

WalkTables tables_for(const Sampled& sampled, Plan plan,
                      const std::vector<std::vector<ScoreBounds>>& factors) {
  WalkTables tables;
  tables.layout = sampled.problem.layout();
  const bool has_units = !plan.units.empty();
  for (std::size_t time = 0; time < tables.layout.times; ++time) {
    ScoreBounds all;
    for (std::size_t term = 0; term < factors.size(); ++term) {
      const long double scale = scale_of(sampled, term, time);
      all.one_score = std::max(all.one_score, scale * factors[term][time].one_score);
      all.one_path += scale * factors[term][time].one_path;
    }
    if (!has_units) plan.units.push_back(tally_unit(all, plan.schedule));
    tables.bounds.push_back({all.one_score / plan.units[time], all.one_path / plan.units[time]});
  }
  tables.strategy.name = name_of(plan.walk);
  tables.strategy.estimator = plan.estimator;
  tables.strategy.direction = plan.is_forward ? "forward" : "adjoint";
  tables.strategy.batch_paths = plan.schedule.largest();
  tables.plan = std::move(plan);
  return tables;
}

double unit_score(const Sampled& sampled, const Plan& plan, std::size_t term, std::size_t time) {
  return double(std::min<long double>(scale_of(sampled, term, time) / plan.units[time],
                                      std::numeric_limits<double>::max()));
}

PathEnds build_ends(const Queue& queue, const Sampled& sampled, WalkTables& tables) {
  const WalkProblem& problem = sampled.problem;
  PathEnds ends;
  ends.seed = sampled.seed;
  ends.terms = std::uint32_t(sampled.shapes.size());
  ends.cemetery = problem.nodes();
  ends.layout = tables.layout;
  ends.is_forward = problem.is_forward;

  if (!problem.is_forward) {
    ends.payoffs = term_payoffs(queue, sampled, tables.numbering.node);
  } else if (!problem.full_vector()) {
    ends.payoffs =
        output_payoffs(in_table_order(queue, scaled_weights(queue, problem), tables.numbering));
  }
  const HostMatrix starts = in_table_order(queue, sampled.starts, tables.numbering);
  for (Ordinal row = 0; row < starts.rows; ++row) {
    ends.has_random_start |= starts.row_start[row + 1] != starts.row_start[row] + 1;
  }
  if (problem.is_forward || ends.has_random_start) {
    tables.starts = tabulate(queue, starts);
    ends.starts = tables.starts.table;
  } else {
    ends.entries = to_device("fracwalk::entries", starts.column);
  }
  tables.strategy.table_bytes += bytes_of(queue, tables.starts) + bytes_of(queue, tables.leaps);
  return ends;
}

WalkTables leap_tables(const Queue& queue, const Sampled& sampled, const Series& series, Plan plan,
                       Leaps leaps, Numbering numbering) {
  const std::size_t terms = sampled.shapes.size();
  const std::size_t times = sampled.problem.times.size();
  std::vector<StepWeights> weights(terms);
  for (std::size_t term = 0; term < terms; ++term) weights[term] = series.walked(plan, term);
  const auto [law, factors, mean_length] = build_step_law(queue, weights, plan.score_gap);
  WalkTables tables = tables_for(sampled, std::move(plan), factors);
  const Plan& built = tables.plan;
  const auto scores = [](const ScoreBounds& bounds) { return bounds.one_score > 0; };
  if (leaps.powers.empty() || std::none_of(tables.bounds.begin(), tables.bounds.end(), scores)) {
    return tables;
  }
  for (std::size_t row = 0; row < terms * times; ++row) {
    scale_scores(queue, law, row, unit_score(sampled, built, row / times, row % times));
  }

  tables.leaps = std::move(leaps);
  tables.numbering = std::move(numbering);
  Strategy& strategy = tables.strategy;
  strategy.stride = int(longest_of(queue, tables.leaps));
  strategy.mean_steps = mean_length;
  strategy.exact_steps = *std::max_element(built.exact_steps.begin(), built.exact_steps.end());
  strategy.steps_a_score = built.estimator == Estimator::every_step ? built.score_gap : 0;
  strategy.sorts_paths = built.is_sorted;
  strategy.table_bytes = double(sizeof(double) * (law.longer.size() + law.values.size()));
  const PathEnds ends = build_ends(queue, sampled, tables);
  tables.kernel.emplace(LeapWalk{ends, law, tables.leaps.table, series.earliest_score(built),
                                 built.score_gap,
                                 !ends.has_random_start && built.score_gap == whole_path});
  return tables;
}

}  // namespace fracwalk
