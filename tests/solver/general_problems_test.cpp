// Sources that vary in time, orders by row and functionals, by every method that takes them.
#include <cmath>
#include <numeric>

#include "fracwalk/solver/solve.hpp"
#include "fracwalk/solver/verify.hpp"
#include "support/catch.hpp"
#include "support/dense_oracle.hpp"
#include "support/device_system.hpp"
#include "support/hard_systems.hpp"
#include "support/systems.hpp"
#include "support/world.hpp"

namespace fracwalk::testing {
namespace {

/// Gives the system the sum of these powers as one source, whose pieces the solver must find.
void drive(HostSystem& system, const std::vector<double>& shape,
           std::vector<DelayedPower>& powers) {
  system.timed_sources.push_back({shape, [powers](double time) {
                                    double sum = 0;
                                    for (const DelayedPower& part : powers) {
                                      if (time < part.delay) continue;
                                      sum +=
                                          part.shape[0] * std::pow(time - part.delay, part.power);
                                    }
                                    return sum;
                                  }});
  for (DelayedPower& part : powers) {
    const double factor = part.shape[0];
    part.shape = shape;
    for (double& value : part.shape) value *= factor;
  }
}

std::vector<DelayedPower> profile(int which) {
  if (which == 0) return {{{1}, 0, 0}, {{-1}, 0, 0.3}, {{2}, 0, 0.7}};
  if (which == 1) return {{{1}, 0.3}};
  if (which == 2) return {{{1}, -0.4}, {{-3}, 2}};
  return {{{5}, 1, 0.1}, {{-5}, 1, 0.35}, {{1}, 0.5, 0.9}};
}

std::vector<double> oracle_for(const HostSystem& system, const Options& options,
                               const std::vector<DelayedPower>& sources = {}) {
  const HostMatrix outputs = outputs_of(options, system.a.rows);
  std::vector<double> all;
  for (const double time : options.equation.times) {
    const std::vector<double> y = dense_oracle(system, options.equation.alpha, time, sources);
    if (options.full_vector()) all.insert(all.end(), y.begin(), y.end());
    for (Ordinal row = 0; row < outputs.rows; ++row) {
      all.push_back(0);
      for (Offset k = outputs.row_start[row]; k < outputs.row_start[row + 1]; ++k) {
        all.back() += outputs.value[k] * y[outputs.column[k]];
      }
    }
  }
  return all;
}

HostMatrix some_functionals(Ordinal columns) {
  return from_triplets(4, columns,
                       {{0, 0, 2}, {0, 1, -1}, {0, 2, 0.5}, {1, 1, -3}, {3, 0, 1}, {3, 2, 1}});
}

}  // namespace

TEST_CASE("A source with jumps, kinks or a singular start is right to seven digits") {
  const auto [family, severity] =
      GENERATE(table<Family, double>({{Family::contrast, 0},
                                      {Family::drift, 0},
                                      {Family::graded, FRACWALK_WITH_SUITESPARSE * 0.7}}));
  HostSystem system = hard_system(family, 16, 2, severity);
  const int which = GENERATE(range(0, 4));
  std::vector<DelayedPower> sources = profile(which);
  std::vector<double> shape(16);
  shape[1] = shape[9] = 3;
  drive(system, shape, sources);
  const int order = GENERATE(range(0, FRACWALK_WITH_SUITESPARSE ? 3 : 2));
  for (Ordinal i = 0; order == 2 && i < 16; ++i) system.orders.push_back(i < 5 ? 0.5 : 0.9);
  const Options options =
      walk_options(order == 0 ? 0.5 : 1, {0.02, 0.3, 0.301, 1}, 1, Method::deterministic);
  const Result result = run(system, options);
  CAPTURE(family, which, order, result.strategy.name, result.warnings);
  CHECK(result.outcome == Outcome::done);
  const std::vector<double> truth = oracle_for(system, options, sources);
  for (std::size_t k = 0; k < truth.size(); ++k) {
    REQUIRE_THAT(result.values[k], WithinAbs(truth[k], result.std_errors[k]));
  }
  CHECK(result.max_std_error < 2e-7 * max_magnitude(truth) + 1e-7);
}

TEST_CASE("A source that oscillates gives its closed form") {
  HostSystem system = dense_system({{-3}}, {0});
  system.timed_sources.push_back({{1}, [](double time) { return std::sin(200 * time); }});
  const Result result = run(system, walk_options(1, {2}, 1, Method::deterministic));
  const double truth = (3 * std::sin(400) - 200 * std::cos(400) + 200 * std::exp(-6)) / 40'009;
  CHECK_THAT(result.values[0], WithinRel(truth, 1e-7));
}

TEST_CASE("A power of time is right at each of times that lie far apart") {
  const double power = GENERATE(-0.9, 0.3, 3.0);
  HostSystem system = dense_system({{-2}}, {0});
  std::vector<DelayedPower> sources{{{1}, power}};
  drive(system, {1}, sources);
  const Options options = walk_options(0.5, {1e-6, 0.01, 1, 1000}, 1, Method::deterministic);
  const Result result = run(system, options);
  const std::vector<double> truth = oracle_for(system, options, sources);
  for (std::size_t k = 0; k < truth.size(); ++k) {
    CAPTURE(power, k);
    CHECK_THAT(result.values[k], WithinRel(truth[k], 1e-6));
    CHECK_THAT(result.values[k], WithinAbs(truth[k], result.std_errors[k]));
  }
}

TEST_CASE("A source with no integral is refused") {
  HostSystem system = dense_system({{-2}}, {0});
  const double pole = GENERATE(0.0, 0.3);
  system.timed_sources.push_back({{1}, [&](double time) { return 1 / (time - pole + 1e-200); }});
  CHECK_THROWS_WITH(run(system, walk_options(0.5, {1}, 1)), Says("too steeply"));
}

TEST_CASE("Each fast walk follows sources in time, for fields, entries and functionals") {
  const int walk = GENERATE(range(0, 3));
  HostSystem system = walk == 1 ? uneven_chain() : three_by_three();
  if (walk == 2) system.orders = {0.4, 1, 0.7};
  system.source.assign(system.initial.size(), 0.2);
  std::vector<DelayedPower> sources = profile(GENERATE(0, 1));
  drive(system, system.initial, sources);
  Options options = walk_options(0.6, {0.2, 0.5, 1.5}, 300'000);
  if (GENERATE(false, true)) {
    options.entries = {1};
    options.functionals = some_functionals(system.a.rows);
    options.paths = 100'000;
  }
  options.launch = GENERATE(Launch::automatic, Launch::gpu);
  const Result result = run(system, options);
  CHECK(result.strategy.name == std::vector{"stride", "clock", "renewal"}[walk]);
  check_within_errors(result, oracle_for(system, options, sources), 0.04);
  CHECK(verify(on_device(system), options, result).status == Verification::Status::passed);
}

TEST_CASE("Both walks take an order for each row, without a bias of 1%") {
  HostSystem system = dense_system({{-2, 1.5, 0}, {1, -4, 3}, {0, 2, -2}}, {0.5, 1, 2});
  system.orders = {0.3, 1, 0.8};
  const Options options =
      walk_options(1, {GENERATE(0.1, 3.0)}, 600'000, GENERATE(Method::fast, Method::classic));
  check_within_errors(run(system, options), oracle_for(system, options), 2e-3);
}

TEST_CASE("Functionals come after the entries, by every method and at time zero") {
  const HostSystem system = three_by_three();
  Options options = walk_options(0.6, {0.7}, 200'000,
                                 GENERATE(Method::fast, Method::classic, Method::deterministic));
  options.entries = {2};
  options.functionals = some_functionals(3);
  check_within_errors(run(system, options), oracle_for(system, options), 0.015);
  options.equation.times = {0};
  CHECK(run(system, options).values == std::vector<double>{0.5, 4.25, 6, 0, 1.5});
}

TEST_CASE("A wide functional on a grid costs what an entry does") {
  const HostSystem system = grid_system({{70, 70}});
  Options options = walk_options(0.7, {30, 300}, 100'000);
  options.entries = {impulse_row(system)};
  const Result entry = run(system, options);
  options.entries = {};
  options.functionals = {
      1, 4900, {0, 4900}, std::vector<Ordinal>(4900), std::vector<double>(4900, 1)};
  std::iota(options.functionals.column.begin(), options.functionals.column.end(), 0);
  const Result total = run(system, options);
  check_within_errors(total, deterministic_values(system, options), 0.05);
  CHECK(total.look_ups < 3 * entry.look_ups);

  Options whole = walk_options(0.7, {30, 300}, 1, Method::deterministic);
  CHECK(outputs_of_field(run(system, whole), options).values ==
        deterministic_values(system, options));
}

TEST_CASE("General problems give the same bits on any ranks, and resume", "[mpi]") {
  HostSystem system = three_by_three();
  if (GENERATE(false, true)) system.orders = {0.4, 1, 0.7};
  system.timed_sources.push_back({{1, 0, 2}, [](double time) { return time < 0.3 ? 1.0 : 0.0; }});
  Options options = walk_options(0.6, {0.2, 1}, 9000);
  if (GENERATE(false, true)) options.functionals = some_functionals(3);
  WalkState state;
  Monitor monitor;
  monitor.on_checkpoint = [&](const WalkState& saved) { state = saved; };
  options.plan_paths = 30'000;
  run(system, options, {}, monitor);
  options.paths = 30'000;
  Monitor resuming;
  resuming.resume_from = &state;
  check_same(run(system, options, world(), resuming), run(system, options));

  system.timed_sources[0].in_time = [](double time) { return time < 0.4 ? 1.0 : 0.0; };
  CHECK_THROWS_WITH(run(system, options, world(), resuming), Says("another run"));
}

TEST_CASE("What a method cannot do is refused by name") {
  HostSystem system = three_by_three();
  system.orders = {0.5, 0.6, 1.2};
  Options options = walk_options(0.5, {1}, 10);
  CHECK_THROWS_WITH(run(system, options), Says("`alpha` is 1.2 in row 3"));
  system.orders[2] = 1;
  options.stride = 2;
  CHECK_THROWS_WITH(run(system, options), Says("`stride` needs steps with a common clock"));
  options.stride = 0;
  system.timed_sources.push_back({{1, 1, 1}, [](double time) { return std::sqrt(0.5 - time); }});
  CHECK_THROWS_WITH(run(system, options), Says("in_time that is"));
  options.method = Method::classic;
  CHECK_THROWS_WITH(run(system, options), Says("Use fast or deterministic"));
  system.timed_sources.resize(max_timed_sources + 1);
  CHECK_THROWS_WITH(run(system, options), Says("32 is the limit"));
  options.functionals = some_functionals(4);
  CHECK_THROWS_WITH(run(three_by_three(), options), Says("of 3 columns"));
}

}  // namespace fracwalk::testing
