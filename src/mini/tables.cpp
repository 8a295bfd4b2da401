// From a job to a kernel, for one term and one time. `walk/builder/` does the same for any plan.
#include "fracwalk/walk/tables/fixed_powers.hpp"
#include "fracwalk/walk/tables/jump_rows.hpp"
#include "fracwalk/walk/tables/narrow_rows.hpp"
#include "fracwalk/walk/tables/step_law.hpp"
#include "fracwalk/walk/tables/step_weights.hpp"
#include "mini/job.hpp"

namespace fracwalk::mini {
namespace {

/// Paths go from the entries to score u, or else from u to score where they end. Sets the bounds.
PathEnds build_ends(const Queue& queue, const Job& job, Tables& tables) {
  const Vector u = job.initial;
  const auto nodes = Ordinal(u.size());
  PathEnds ends{job.seed, 1, std::uint32_t(nodes), job.shape.layout, job.entries.empty()};
  if (!ends.is_forward) {
    ends.entries = to_device("entries", job.entries);
    ends.payoffs = u;
    return ends;
  }
  const std::vector<Ordinal> starts = to_host(queue.those_that(
      "starts", nodes, KOKKOS_LAMBDA(Index i) { return u(i) != 0; }));
  const std::vector<double> chances(starts.size(), 1 / double(starts.size()));
  tables.starts = tabulate(queue, {0, starts.size()}, starts, chances, nodes);
  tables.bounds.one_score = tables.bounds.one_path = starts.size();
  ends.starts = tables.starts.table;
  ends.has_random_start = starts.size() > 1;
  return ends;
}

Leaps build_powers(const Queue& queue, const StepRows& p, const FixedPlan& plan) {
  NodeClasses classes = classify_rows(queue, p);
  for (const Power& leap : plan.leaps) classes = with_room(queue, std::move(classes), leap.room);
  if (plan.leaps.empty() && classes.rooms.empty()) {
    if (std::optional<Leaps> narrow = build_narrow_rows(queue, p)) return *narrow;
  }
  Leaps leaps = start_leaps(queue, p.size, classes, powers_of(plan));
  leaps.own_rows.resize(leaps.powers.size());
  leaps.own_rows[0] =
      build_single_steps(queue, p, leaps.lone_nodes, 0, Index(leaps.lone_nodes.size()));
  const std::vector<SharedRow> rows = fixed_shared_rows(classes, leaps.powers);
  const auto of_node = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), classes.of_node);
  leaps.shared_rows = {build_shared_rows(classes, of_node.data(), rows, 0, Index(rows.size()))};
  join_leaps(queue, p.size, classes, rows, leaps);
  return leaps;
}

}  // namespace

Tables build_tables(const Queue& queue, const Job& job) {
  Tables tables;
  const PathEnds ends = build_ends(queue, job, tables);
  const long double scale = tables.bounds.one_path;
  const MatrixRows a(job.a);
  const Ordinal nodes = job.a.numRows();
  if (job.is_classic) {
    tables.unit = tally_unit(tables.bounds, job.batches.schedule);
    const StepRows jumps{a, nodes, 0};
    ClassicWalk walk{ends,
                     {mean_waits(queue, jumps, job.horizon), wait_orders({job.alpha})},
                     double(scale / tables.unit),
                     1'000'000'000};
    add_classic_rows(queue, jumps, walk);
    tables.launcher = make_launcher(queue, job.shape, walk);
    return tables;
  }

  const double rate = queue.max_of(
      "rate", nodes, KOKKOS_LAMBDA(Index i) { return -a.diagonal(i); });
  const StepRows p = with_common_decay(queue, {a, nodes, rate});
  const MittagLeffler function(job.alpha);
  const Ellipse circle = Ellipse{rate * (p.decay - 1), rate * p.decay, 0}.scaled(job.horizon);
  const double terms = expansion_terms(function, circle, weight_accuracy);
  if (!(terms <= max_expansion_terms)) throw std::runtime_error("equation.time is too long.");
  std::vector<double> q = step_weights(function, circle, terms);
  clear_first_noise(q);
  const StepLaw law = build_step_law(queue, {{{q.data(), q.size()}}}, whole_path);
  tables.bounds = {scale * law.bounds[0][0].one_score, scale * law.bounds[0][0].one_path};
  tables.unit = tally_unit(tables.bounds, job.batches.schedule);
  scale_scores(queue, law.tables, 0, double(scale / tables.unit));
  tables.powers = build_powers(queue, p, job.plan);
  const LeapWalk walk{ends, law.tables, tables.powers.table, 0, whole_path, !ends.has_random_start};
  tables.launcher = make_launcher(queue, job.shape, walk);
  return tables;
}

}  // namespace fracwalk::mini
