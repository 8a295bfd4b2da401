// The plain kernel and the tuned one, held together bit for bit.
#include <numeric>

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

TEST_CASE("Lanes, sorted or not, give the sums of the plain kernel") {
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
  WalkTables tables = set_up_walk(queue, Collective(), device, summarize_rows(queue, device.a),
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
      set_up_walk(Queue(), Collective(), device, summarize_rows(Queue(), device.a), options, {},
                  [](const Estimate& /*any*/) { return true; })
          .value()
          .tables;
  REQUIRE(tables.plan.is_renumbered);
  if (!runs_on_host) return;
  CHECK(sums_of(tables, Launch::cpu, options.paths) == sums_of(tables, Launch::gpu, options.paths));
}

TEST_CASE("Either launch gives the same bits for the walks that wait and jump") {
  const auto [method, has_orders, name] =
      GENERATE(table<Method, bool, std::string>({{Method::classic, false, "classic"},
                                                 {Method::classic, true, "classic"},
                                                 {Method::fast, false, "clock"},
                                                 {Method::fast, true, "renewal"}}));
  HostSystem system = uneven_chain();
  Options options = walk_options(0.6, {0.7}, 5003, method);
  if (method == Method::fast) {
    system.source.assign(system.initial.size(), 0.3);
    options.equation.times = {0.1, 0.7};
  }
  for (std::size_t i = 0; has_orders && i < system.initial.size(); ++i) {
    system.orders.push_back(i % 2 == 0 ? 0.6 : 1);
  }
  if (has_orders) options.equation.alpha = 1;
  const Result usual = run(system, options);
  REQUIRE(usual.strategy.name == name);
  options.launch = Launch::gpu;
  check_same(run(system, options), usual);
}

TEST_CASE("Lanes that span more batches than there are slabs lose no score") {
  Options options = walk_options(0.5, {1e-9}, 3000, Method::classic);
  options.plan.batch_paths = 16;
  const Result usual = run(laplacian(400), options);
  options.launch = Launch::gpu;
  check_same(run(laplacian(400), options), usual);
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

TEST_CASE("Every warp and block of a GPU gets even work, and every path one thread") {
  if (!runs_on_host) return;
  // At α = 0.5 the longest of these paths have five times the mean length.
  Options options = walk_options(0.5, {1}, 1, Method::fast, Estimator::endpoint);
  options.plan.batch_paths = 4096;
  const System device = on_device(grid_system({{12, 12}, /*absorbs=*/false}));
  if (GENERATE(false, true)) options.entries = {3, 70, 71};
  const WalkTables tables =
      set_up_walk(Queue(), Collective(), device, summarize_rows(Queue(), device.a), options, {},
                  [](const Estimate& /*any*/) { return true; })
          .value()
          .tables;
  const BatchRange batches{tables.plan.schedule, 1000, 1, GENERATE(20U, 64U), max_paths};
  const std::uint64_t paths = batches.paths() * tables.layout.walks_a_path;
  const ThreadMapping mapping(batches, tables.layout, {},
                              /*least_threads=*/paths / 8);  // As in a full launch.
  std::vector<std::uint64_t> slabs(batches.count * tables.layout.cells());
  const WalkPaths<LeapWalk> kernel{std::get<LeapWalk>(tables.kernel.value()), batches, mapping, 0,
                                   slabs.data()};

  // A warp waits for the longest of its threads' paths.
  std::vector<double> by_warp(mapping.warps);
  std::vector<int> visits(mapping.threads() * mapping.paths_a_thread);
  double useful = 0;
  for (std::uint64_t warp = 0; warp < mapping.warps; ++warp) {
    for (std::uint32_t turn = 0; turn < mapping.paths_a_thread; ++turn) {
      double longest = 0;
      for (std::uint64_t thread = warp * ThreadMapping::warp;
           thread < (warp + 1) * ThreadMapping::warp; ++thread) {
        ++visits.at(mapping.place(thread, turn));
        const auto from = [&](std::uint32_t first) {
          return double(
              kernel.walk_all({batches, mapping, tables.layout, 0, thread, first}).look_ups);
        };
        const double look_ups = from(turn) - from(turn + 1);
        longest = std::max(longest, look_ups);
        useful += look_ups / ThreadMapping::warp;
      }
      by_warp[warp] += longest;
    }
  }
  CHECK(std::count(visits.begin(), visits.end(), 1) == std::ptrdiff_t(visits.size()));
  CHECK(visits.size() >= paths);
  const double all = std::accumulate(by_warp.begin(), by_warp.end(), 0.0);
  CHECK(useful > 0.97 * all);
  CHECK(max_magnitude(by_warp) < 1.8 * all / double(mapping.warps));

  // Kokkos gives a block one team, or every so many teams, and a range would give it a run of them.
  const std::uint64_t teams = mapping.warps / 8;
  for (const std::uint64_t blocks : {teams, teams / 2, teams / 5, std::uint64_t{2}}) {
    for (const bool is_run : {false, true}) {
      std::vector<double> by_block(blocks);
      const std::uint64_t share = teams / blocks;
      for (std::uint64_t warp = 0; warp < 8 * share * blocks; ++warp) {
        by_block[is_run ? warp / 8 / share : warp / 8 % blocks] += by_warp[warp];
      }
      CAPTURE(blocks, is_run);
      CHECK(max_magnitude(by_block) < 1.12 * all * double(share) / double(teams));
    }
  }
}

}  // namespace fracwalk::testing
