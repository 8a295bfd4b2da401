#include "fracwalk/walk/tables/walk_tables.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

using Terms = std::vector<SampledTerm>;

LeapTable keep(OwnedLeaps owned, WalkTables& tables) {
  tables.pools.insert(tables.pools.end(), owned.pools.begin(), owned.pools.end());
  tables.strategy.table_bytes += owned.bytes;
  return owned.table;
}

PathEnds build_ends(const WalkProblem& problem, const Terms& terms, const Options& options,
                    WalkTables& tables) {
  PathEnds ends;
  ends.seed = options.seed;
  ends.terms = std::uint32_t(terms.size());
  ends.sink = problem.nodes();
  ends.layout = tables.layout;

  HostMatrix starts{Ordinal(terms.size()), problem.nodes(), {0}, {}, {}};
  std::vector<double> payoffs;
  for (const SampledTerm& term : terms) {
    const std::vector<double> shape = in_table_order(tables.numbering, term.shape);
    if (!problem.full_vector()) payoffs.insert(payoffs.end(), shape.begin(), shape.end());
    for (Ordinal i = 0; problem.full_vector() && i < problem.nodes(); ++i) {
      if (shape[i] != 0) starts.append(i, shape[i]);
    }
    starts.end_row();
  }
  if (problem.full_vector()) {
    ends.has_random_start = starts.value.size() > terms.size();
    ends.starts = keep(tabulate(problem.queue, to_device("fracwalk::starts", starts)), tables);
    return ends;
  }
  std::vector<Ordinal> entries = problem.entries;
  if (tables.plan.is_renumbered) {
    const std::vector<Ordinal> place = to_host(tables.numbering.place);
    for (Ordinal& entry : entries) entry = place[entry];
  }
  ends.entries = to_device("fracwalk::entries", entries);
  ends.payoffs = to_device("fracwalk::payoffs", payoffs);
  return ends;
}

/// 1 / (rate × factor), and infinity for the sink.
Vector mean_waits(const Queue& queue, const Vector& rates, double factor) {
  const auto nodes = Index(rates.size());
  const double never = std::numeric_limits<double>::infinity();
  return queue.array_of<double>(
      "jumps::mean_wait", nodes + 1,
      KOKKOS_LAMBDA(Index node) { return node < nodes ? 1 / (rates(node) * factor) : never; });
}

ClassicWalk build_classic(const WalkProblem& problem, const JumpProcess& process,
                          const Terms& terms, const Options& options, WalkTables& tables) {
  const Index nodes = problem.nodes();
  const bool is_dense = options.storage == Storage::dense;
  const Index size = is_dense ? nodes * nodes : Index(process.jumps.nnz());
  if (is_dense)
    problem.queue.memory().require(double(size) * sizeof(double), "run.storage",
                                   "Use sparse storage.");

  const MatrixRows rows(process.jumps);
  const Vector row_sums = process.row_sums;
  const Vector cumulative = Queue::unfilled<double>("classic::cumulative", size);
  const Array<Offset> row_start = problem.queue.array_of<Offset>(
      "classic::rows", nodes + 1, KOKKOS_LAMBDA(Index row) {
        const Offset first = is_dense ? row * nodes : rows.start[row];
        if (row == nodes) return first;
        Offset place = first;
        double sum = 0;
        double last = 0;
        for (Offset k = rows.start[row]; k < rows.start[row + 1]; ++k) {
          while (is_dense && place < first + rows.column[k]) cumulative(place++) = last;
          sum += std::fabs(rows.value[k]);
          cumulative(place++) = last = std::copysign(sum / row_sums(row), rows.value[k]);
        }
        while (is_dense && place < first + nodes) cumulative(place++) = last;
        return first;
      });
  const Array<Ordinal> column =
      is_dense ? Array<Ordinal>() : Array<Ordinal>(process.jumps.graph.entries);
  tables.strategy.table_bytes +=
      double(sizeof(double) * (size + 3 * nodes) + sizeof(Ordinal) * column.size());
  return {build_ends(problem, terms, options, tables),
          MittagLefflerWait(problem.alpha),
          double(terms.front().scale.front() / tables.plan.units.front()),
          process.jump_limit(),
          mean_waits(problem.queue, process.rates, problem.horizon()),
          row_sums,
          row_start,
          column,
          cumulative};
}

ClockWalk build_clock(const WalkProblem& problem, const JumpProcess& process, const Terms& terms,
                      const Options& options, WalkTables& tables) {
  std::vector<double> horizons;
  for (const double time : problem.times) horizons.push_back(std::pow(time, problem.alpha));
  std::vector<double> values;
  for (const SampledTerm& term : terms) {
    for (std::size_t time = 0; time < horizons.size(); ++time) {
      values.push_back(double(term.scale[time] / tables.plan.units[time]));
    }
  }
  return {build_ends(problem, terms, options, tables),
          OperationalTime(problem.alpha),
          problem.terms.back().is_source ? int(terms.size()) - 1 : -1,
          process.jump_limit(),
          keep(tabulate(problem.queue, process.jumps), tables),
          mean_waits(problem.queue, process.rates, 1),
          to_device("fracwalk::clock::horizons", horizons),
          to_device("fracwalk::clock::values", values)};
}

LengthLaw build_law(const Queue& queue, const Terms& terms, WalkTables& tables) {
  const std::size_t times = tables.layout.times;
  const std::size_t size =
      std::max(terms.front().law.longer.size(), terms.back().law.longer.size());
  LengthLaw law{std::uint32_t(size), std::uint32_t(times),
                queue.filled<double>("stride::longer", Index(terms.size() * size)),
                queue.filled<double>("stride::values", Index(terms.size() * times * size))};
  for (std::size_t term = 0; term < terms.size(); ++term) {
    const StepLaw& own = terms[term].law;
    const auto place = [&](const Vector& all, std::size_t row, const double* values) {
      Vector part = Kokkos::subview(all, std::pair(row * size, row * size + own.longer.size()));
      Kokkos::deep_copy(part, HostSpan<const double>(values, part.size()));
      return part;
    };
    place(law.longer, term, own.longer.data());
    for (std::size_t time = 0; time < times; ++time) {
      const Vector values =
          place(law.values, term * times + time, own.scores.data() + time * own.longer.size());
      const long double ratio = terms[term].scale[time] / tables.plan.units[time];
      const auto factor = double(std::min<long double>(ratio, std::numeric_limits<double>::max()));
      queue.for_each(
          "stride::units", Index(values.size()), KOKKOS_LAMBDA(Index n) { values(n) *= factor; });
    }
    tables.strategy.mean_steps += own.mean_length;
  }
  tables.strategy.table_bytes += double(sizeof(double) * (law.longer.size() + law.values.size()));
  return law;
}

StrideWalk build_stride(Workbench& bench, const Terms& terms, const Options& options,
                        WalkTables& tables) {
  const WalkProblem& problem = bench.problem();
  const Plan& plan = tables.plan;
  const RungTables rungs = bench.rungs(plan);
  if (options.stride > 0 && rungs.size() < plan.rungs.size()) {
    throw SettingError("run.stride", concat("needs more than ", readable_bytes(bench.byte_limit()),
                                            " of tables. Lower it, or raise run.table_megabytes."));
  }
  tables.numbering = bench.numbering(plan);
  tables.strategy.stride = int(rungs.back()->rung.steps);
  tables.strategy.exact_steps = *std::max_element(plan.exact_steps.begin(), plan.exact_steps.end());
  tables.strategy.steps_a_score = plan.estimator == Estimator::every_step ? plan.leg : 0;
  tables.strategy.sorts_paths = plan.is_sorted;
  const PathEnds ends = build_ends(problem, terms, options, tables);
  return {ends,
          build_law(problem.queue, terms, tables),
          keep(join_rungs(problem.queue, rungs, problem.nodes()), tables),
          bench.series(plan).lead(plan),
          plan.leg,
          !ends.has_random_start && plan.leg == whole_path};
}

}  // namespace

WalkTables build_tables(Workbench& bench, const Plan& plan, const Options& options) {
  const WalkProblem& problem = bench.problem();
  WalkTables tables;
  tables.plan = plan;
  tables.layout = problem.layout();
  tables.strategy.name = name_of(plan.walk);
  tables.strategy.estimator = plan.estimator;
  tables.strategy.batch_paths = plan.schedule.largest();

  const Terms& terms = bench.sampled_terms(plan);
  bool has_scores = false;
  for (std::size_t time = 0; time < plan.units.size(); ++time) {
    const ScoreBounds bounds = joint_bounds(terms, time);
    tables.bounds.push_back(
        {bounds.one_score / plan.units[time], bounds.one_path / plan.units[time]});
    has_scores = has_scores || bounds.one_score > 0;
  }

  if (plan.walk == WalkKind::stride) {
    tables.exact_part = bench.series(plan).exact_part(plan);
    if (!has_scores) return tables;
    tables.kernel.emplace(build_stride(bench, terms, options, tables));
  } else {
    const JumpProcess& process = bench.jump_process();
    require_walkable(process);
    tables.strategy.mean_steps = process.mean_jumps;
    if (plan.walk == WalkKind::classic) {
      tables.kernel.emplace(build_classic(problem, process, terms, options, tables));
    } else {
      tables.kernel.emplace(build_clock(problem, process, terms, options, tables));
    }
  }
  tables.growth = bench.growth(plan);
  return tables;
}

}  // namespace fracwalk
