#include <algorithm>

#include "fracwalk/solver/solve.hpp"
#include "support/catch.hpp"
#include "support/device_system.hpp"
#include "support/hard_systems.hpp"
#include "support/systems.hpp"
#include "support/world.hpp"

namespace fracwalk::testing {

TEST_CASE("The automatic method walks only to a loose tolerance on a large problem", "[mpi]") {
  const HostSystem system = laplacian(200);
  Options options = walk_options(0.5, {0.1}, max_paths, Method::automatic);
  options.entries = {impulse_row(system)};
  const auto [tolerance, method] = GENERATE(table<double, Method>(
      {{0, Method::deterministic}, {1e-9, Method::deterministic}, {1e-4, Method::fast}}));
  options.tolerance = tolerance;
  const Result result = run(system, options, world());
  CHECK(result.method == method);
  CHECK(forecast(on_device(system), options, world()).method == method);
  CHECK_THAT(result.choice, Says("tolerance"));
  check_within_errors(result, deterministic_values(system, options), std::max(tolerance, 1e-11));
}

TEST_CASE("The automatic method takes what no walk can") {
  Options options = walk_options(1, {1}, 1000, Method::automatic);
  options.tolerance = GENERATE(0.0, 0.1);
  const Result result = run(dense_system({{0, 1}, {1, 0}}, {1, 0}), options);
  CHECK(result.method == Method::deterministic);
  check_within_errors(result, {std::cosh(1), std::sinh(1)}, 1e-8);
}

TEST_CASE("The automatic method takes up a saved walk only if that is still the sooner") {
  const HostSystem system = laplacian(200);
  Options options = walk_options(0.5, {0.1}, 2000);
  options.entries = {impulse_row(system)};
  WalkState state;
  Monitor monitor;
  monitor.on_checkpoint = [&](const WalkState& latest) { state = latest; };
  run(system, options, {}, monitor);

  const auto [tolerance, method] =
      GENERATE(table<double, Method>({{1e-9, Method::deterministic}, {1e-4, Method::fast}}));
  options = {options.equation, Method::automatic, max_paths, options.seed, options.entries};
  options.tolerance = tolerance;
  Monitor resuming;
  resuming.resume_from = &state;
  const Result result = run(system, options, {}, resuming);
  CHECK(result.method == method);
  CHECK(result.resumed_paths == (method == Method::fast ? 2000 / 16 * 16 : 0));
  check_within_errors(result, deterministic_values(system, options), tolerance);
}

TEST_CASE("Small cells get paths of their own, where that lowers their errors") {
  HostSystem system = hard_system(Family::graded, 40, 19, 0.3);
  system.initial.assign(40, 1);
  system.mass = {1};
  for (Ordinal i = 1; i < 40; ++i) {
    const Offset left = system.a.row_start[i];
    system.mass.push_back(system.mass.back() * system.a.value[left - 1] / system.a.value[left]);
  }
  const Options options = walk_options(0.5, {0.01}, 40'000);
  const Result result = run(system, options);
  check_within_errors(result, deterministic_values(system, options), 0.02);
  CHECK(result.warnings.empty());
}

TEST_CASE("A result that is mostly noise says so, and is still done") {
  const Result result = run(laplacian(60), walk_options(1, {0.3}, 300, Method::classic));
  CHECK(result.outcome == Outcome::done);
  CHECK_THAT(result.warnings.at(0), Says("mostly noise") && Says("deterministic"));
}

TEST_CASE("A walk of days names the method that takes seconds") {
  const Forecast expected = forecast(on_device(laplacian(40)), walk_options(0.5, {0.1}, max_paths));
  CHECK(expected.outcome == Outcome::done);
  CHECK_THAT(expected.warnings.at(0), Says("hours") && Says("`method: deterministic`"));
}

}  // namespace fracwalk::testing
