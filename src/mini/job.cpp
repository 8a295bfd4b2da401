#include "mini/job.hpp"

#include "fracwalk/core/model_matrices.hpp"
#include "fracwalk/walk/tables/fixed_powers.hpp"

namespace fracwalk::mini {
namespace {

/// Returns the points a side, of a grid on [−1, 1]², or 0 for a matrix from a file.
Ordinal read_problem(const Queue& queue, Deck& deck, int ranks_on_node, Job& job) {
  const std::string type = deck.one_of("problem.type", "laplacian2d, network, matrix");
  if (type == "matrix") {
    const double scale = deck.number("problem.scale", -1e99, 1e99, "1");
    read_matrix(deck.input_file("problem.file"), scale, job);
    return 0;
  }
  const Ordinal m =
      type == "network" && !deck.has("problem.m")
          ? network_side(deck.number("problem.memory_share", 1e-9, 0.99), ranks_on_node)
          : deck.number<int>("problem.m", 3, max_side);
  if (m > network_side(1, ranks_on_node)) throw std::bad_alloc();
  job.a = type == "network" ? network_matrix(queue, m) : five_point_matrix(queue, m, 0.25 * m * m);
  return m;
}

Vector read_initial(const Queue& queue, Deck& deck, Ordinal m, Ordinal nodes) {
  if (deck.one_of("initial.type", m > 0 ? "impulse, box" : "impulse") == "impulse") {
    const std::string centre = m > 0 ? concat((m - 1) / 2 * (m + 1) + 1) : "";
    const auto node = deck.number<int>("initial.index", 1, nodes, centre) - 1;
    return queue.array_of<double>(
        "initial", nodes, KOKKOS_LAMBDA(Index i) { return i == node; });
  }
  // The first point along an axis that is not before a bound.
  const auto first_from = [&](const char* key) {
    const double bound = deck.number(key, -1e99, 1e99);
    Index point = 0;
    while (point < m && 2.0 / m * (double(point) - (m - 1) / 2.0) < bound) ++point;
    return point;
  };
  const Index low[] = {first_from("initial.min[1]"), first_from("initial.min[2]")};
  const Index high[] = {first_from("initial.max[1]"), first_from("initial.max[2]")};
  if (low[0] >= high[0] || low[1] >= high[1]) deck.fail("initial", "holds no point. Widen it.");
  return queue.array_of<double>(
      "initial", nodes, KOKKOS_LAMBDA(Index i) {
        return i % m >= low[0] && i % m < high[0] && i / m >= low[1] && i / m < high[1];
      });
}

FixedPlan read_plan(Deck& deck, bool is_classic) {
  FixedPlan plan{deck.number<std::uint32_t>("run.plan.batch_paths", 1, 1e9)};
  for (int k = 1; !is_classic; ++k) {
    const std::string leap = concat("run.plan.leaps[", k, "].");
    if (!deck.has(leap + "steps")) break;
    Power& power = plan.leaps.emplace_back();
    power.steps = deck.number<int>(leap + "steps", 2, max_leap);
    for (int axis = 0; axis < 3; ++axis) {
      power.room[axis] = deck.number<int>(concat(leap, "room[", axis + 1, "]"), 0, 1e9, "0");
    }
    power.least_members = deck.number<int>(leap + "least_members", 2, Power::nobody);
  }
  if (const std::string fault = fault_in(plan); !fault.empty()) deck.fail("run.plan", fault);
  return plan;
}

}  // namespace

Job read_job(const Queue& queue, Deck& deck, int ranks_on_node) {
  Job job;
  const Ordinal m = read_problem(queue, deck, ranks_on_node, job);
  const Ordinal nodes = job.a.numRows();
  job.initial = read_initial(queue, deck, m, nodes);
  job.alpha = deck.number("equation.alpha", 0.01, 1);
  job.horizon = std::pow(deck.number("equation.time", 1e-99, 1e99), job.alpha);
  for (std::string key; deck.has(key = concat("run.entries[", job.entries.size() + 1, "]"));) {
    job.entries.push_back(deck.number<int>(key, 1, nodes) - 1);
  }
  if (job.entries.empty() && !job.is_symmetric) {
    deck.fail("run.entries", "is needed where A is not symmetric. Give some, or run fracwalk.");
  }

  job.is_classic = deck.one_of("run.method", "fast, classic", "fast") == "classic";
  job.plan = read_plan(deck, job.is_classic);
  job.shape = {
      TallyLayout::of(1, job.entries.empty() ? nodes : job.entries.size(), job.entries.empty())};
  job.shape.is_gpu |=
      deck.one_of("run.launch", runs_on_host ? "auto, cpu, gpu" : "auto, gpu", "auto") == "gpu";
  const BatchSchedule schedule(std::ilogb(job.plan.batch_paths));
  const std::uint64_t paths = deck.number<Index>("run.paths", 2, 1e15, "1e6");
  job.batches = {schedule, 0, 1, schedule.batches_for(paths), paths};
  const auto word = deck.one_of("run.verify", "true, false, True, False, TRUE, FALSE", "true");
  job.verifies = YAML::Node(word).as<bool>();
  const int suite = deck.number<int>("benchmark.suite", 3, current_suite, concat(current_suite));
  job.reference_paths = deck.number<Index>("benchmark.reference_paths", 0, 1e15, "0");
  if (suite < current_suite) job.reference_paths = 0;
  job.reference_checksum = deck.text("benchmark.reference_checksum", "none");
  job.seed = deck.number<Index>("run.seed", 0, 1e15, "1");
  return job;
}

}  // namespace fracwalk::mini
