// Whole solves in which the plan leaps, renumbers, sorts or sums the first steps.
#include <cmath>

#include "fracwalk/solver/verify.hpp"
#include "support/catch.hpp"
#include "support/device_system.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {

TEST_CASE("Leaps give an entry to 0.3%") {
  const auto [grid, time, least_stride] = GENERATE(table<Grid, double, int>({
      {{{2000}}, 3e7, 256},
      {{{120, 120}, true, 0.02}, 3e4, 32},
      {{{100, 100}, false, 0, 0.1}, 1e4, 16},
      {{{30, 30, 30}, false}, 100, 4},
  }));
  HostSystem system = grid_system(grid);
  Options options = walk_options(0.7, {time}, 500'000, Method::fast, Estimator::endpoint);
  options.entries = {impulse_row(system)};
  for (Ordinal i = 0; i < system.a.rows; ++i) {
    system.initial[i] = 1 + std::cos(9.0 * i / system.a.rows);
  }
  const std::vector<double> expected = deterministic_values(system, options);
  const Result result = run(system, options);
  CHECK(result.strategy.stride >= least_stride);
  check_within_errors(result, expected, 0.003 * expected[0]);
}

TEST_CASE("A stencil of fourth order leaps, for all its negative entries") {
  constexpr Ordinal size = 600;
  std::vector<Triplet> entries;
  for (Ordinal i = 0; i < size; ++i) {
    for (Ordinal j = std::max(0, i - 2); j < std::min(size, i + 3); ++j) {
      entries.push_back({i, j, i == j ? -30.0 : std::abs(i - j) == 1 ? 16 : -1});
    }
  }
  const HostSystem system{from_triplets(size, size, entries), std::vector<double>(size, 1), {}, {}};
  Options options = walk_options(1, {2000}, 1'000'000, Method::fast, Estimator::endpoint);
  options.entries = {size / 2};
  check_within_errors(run(system, options), deterministic_values(system, options), 0.002);
}

TEST_CASE("A renumbered walk answers in the user's numbers") {
  HostSystem system = grid_system({{220, 220}, true, 0, 1, 1, /*is_shuffled=*/true});
  Options options = walk_options(1, {60}, 400'000, Method::fast, Estimator::endpoint);
  options.stride = 4;
  if (GENERATE(false, true)) {
    options.entries = {impulse_row(system), 7};
    for (Ordinal i = 0; i < system.a.rows; ++i) system.initial[i] += i % 5;
  }
  const Result result = run(system, options);
  CHECK(result.strategy.sorts_paths);
  const Verification verdict = verify(on_device(system), options, result);
  CAPTURE(verdict.reason);
  CHECK(verdict.status == Verification::Status::passed);
}

TEST_CASE("A few like rows do not keep the others from leaping") {
  HostSystem system = grid_system({{250, 250}, false, 0, 1, 1, /*is_shuffled=*/true});
  for (int copy = 0; copy < 500; ++copy) {
    system.a.append(system.a.rows, -1);
    system.a.end_row();
    system.a.columns = ++system.a.rows;
    system.initial.push_back(0);
  }
  Options options = walk_options(1, {100}, 100, Method::fast, Estimator::endpoint);
  options.plan_paths = 1'000'000;
  const Result result = run(system, options);
  CHECK(result.steps > 3 * result.look_ups);
}

TEST_CASE("Exact first steps leave a far smaller error, which still holds") {
  HostSystem system = grid_system({{40, 30}, true, 0.3});
  system.source.assign(system.initial.size(), 1e-5);
  Options options = walk_options(GENERATE(0.6, 1.0), {20, 60}, 100'000);
  if (GENERATE(false, true)) options.entries = {impulse_row(system), 3};
  const Result summed = run(system, options);
  CHECK(summed.strategy.exact_steps > 10);
  const std::vector<double> expected = deterministic_values(system, options);
  check_within_errors(summed, expected, 0.03 * max_magnitude(expected));

  options.estimator = Estimator::endpoint;
  const Result walked = run(system, options);
  CHECK(walked.strategy.exact_steps == 0);
  CHECK(walked.max_std_error > 3 * summed.max_std_error);
}

TEST_CASE("The tables keep to their limit, or a stride that cannot is refused") {
  const HostSystem system = grid_system({{60, 60}, true, 0, 1, 1});
  Options options = walk_options(0.7, {1000}, 1000, Method::fast, Estimator::endpoint);
  options.plan_paths = 10'000'000;
  options.table_megabytes = 0;
  const Strategy bare = run(system, options).strategy;
  CHECK(bare.stride == 1);
  options.table_megabytes = 3;
  const Strategy limited = run(system, options).strategy;
  CHECK(limited.stride > 1);
  CHECK(limited.table_bytes < bare.table_bytes + 3e6);
  options.stride = 16;
  CHECK_THROWS_WITH(run(system, options), Says("`stride` needs more than 3 MB"));
}

}  // namespace fracwalk::testing
