// The plain kernel and the tuned one, held together bit for bit.
#include "fracwalk/walk/launch_shape.hpp"
#include "fracwalk/walk/set_up.hpp"
#include "fracwalk/walk/walk_run.hpp"
#include "support/catch.hpp"
#include "support/device_system.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {
namespace {

std::vector<std::uint64_t> sums_of(const WalkTables& tables, Launch launch, std::uint64_t paths) {
  const Communicator alone;
  WalkRun run(Queue(), tables, launch, alone);
  run.walk_towards(paths, 1, [](std::uint64_t) { return Wishes{}; });
  std::vector<std::uint64_t> words;
  for (const Moments& cell : run.collect()) {
    words.insert(words.end(), {cell.sum.low, cell.squares.low, cell.times_size.low});
  }
  words.insert(words.end(), {run.counts().steps, run.counts().look_ups, run.counts().faults});
  return words;
}

/// Paths from an impulse go forward to these.
HostMatrix wide_weights(Ordinal nodes) {
  std::vector<Triplet> weights;
  for (Ordinal i = 0; i < nodes; ++i) weights.insert(weights.end(), {{0, i, 1}, {1, i, i - 1.5}});
  return from_triplets(2, nodes, weights);
}

}  // namespace

TEST_CASE("Lanes, sorted or not, give the sums of one path a thread") {
  if (!runs_on_host) return;
  const auto [which, time] =
      GENERATE(table<int, double>({{0, 0.7}, {0, 30}, {1, 900}, {2, 200}, {2, 0.01}}));
  HostSystem system = which == 0   ? three_by_three()
                      : which == 1 ? block(0.22)
                                   : grid_system({{30, 30}});
  if (GENERATE(false, true)) system.source.assign(system.initial.size(), 0.01);
  Options options = walk_options(0.8, {time / 3, time}, 20'011, Method::fast,
                                 GENERATE(Estimator::endpoint, Estimator::every_step));
  const int outputs = GENERATE(0, 1, 2);
  if (outputs == 1) options.entries = {2, which == 0 ? 0 : impulse_row(system)};
  if (outputs == 2) options.functionals = wide_weights(system.a.rows);
  if (time == 30) options.stride = 1;  // Some weights grow beyond the ordinary.
  CAPTURE(which, time, system.source.size(), options.estimator, options.entries);

  const System device = on_device(system);
  const Queue queue;
  WalkTables tables = set_up_walk(queue, Sharing(), device, summarize_rows(queue, device.a),
                                  options, {}, [](const Estimate& /*any*/) { return true; })
                          .value()
                          .tables;
  tables.plan.is_sorted = GENERATE(false, true);
  std::get<LeapWalk>(tables.kernel.value()).powers.is_large = tables.plan.is_sorted;
  CHECK(sums_of(tables, Launch::cpu, options.paths) == sums_of(tables, Launch::gpu, options.paths));
}

TEST_CASE("Either launch gives the same bits where the nodes are renumbered") {
  Options options = walk_options(1, {30}, 2000, Method::fast, Estimator::endpoint);
  options.stride = 2;
  options.plan_paths = 10'000'000;
  const System device = on_device(grid_system({{220, 220}, true, 0, 1, 1, /*is_shuffled=*/true}));
  const WalkTables tables =
      set_up_walk(Queue(), Sharing(), device, summarize_rows(Queue(), device.a), options, {},
                  [](const Estimate& /*any*/) { return true; })
          .value()
          .tables;
  REQUIRE(tables.plan.is_renumbered);
  if (!runs_on_host) return;
  CHECK(sums_of(tables, Launch::cpu, options.paths) == sums_of(tables, Launch::gpu, options.paths));
}

TEST_CASE("Either launch gives the same bits for the classic and the clock walk") {
  Options options = walk_options(0.6, {0.7}, 5003, GENERATE(Method::classic, Method::fast));
  const Result usual = run(uneven_chain(), options);
  options.launch = Launch::gpu;
  check_same(run(uneven_chain(), options), usual);
}

TEST_CASE("Every launch for a GPU but the last has enough threads, in bounded memory") {
  Options options = walk_options(0.5, {1e-10}, 3'000'000, GENERATE(Method::classic, Method::fast),
                                 Estimator::endpoint);
  options.launch = Launch::gpu;
  const Ordinal m = GENERATE(8, 100);
  if (GENERATE(false, true)) options.entries = {5};
  const Result result = run(laplacian(m), options);
  CHECK(result.launches.count > 1);
  CHECK(result.launches.least_threads >= 250'000);
  CHECK(result.strategy.tally_bytes < 2e7);
}

}  // namespace fracwalk::testing
