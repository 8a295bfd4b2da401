// Derivatives other than one order, by every method that takes them.
#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "fracwalk/solver/verify.hpp"
#include "support/catch.hpp"
#include "support/dense_oracle.hpp"
#include "support/device_system.hpp"
#include "support/hard_systems.hpp"
#include "support/systems.hpp"
#include "support/world.hpp"

namespace fracwalk::testing {
namespace {

using Terms = std::vector<DerivativeTerm>;

Options memory_options(Terms terms, Start start, std::vector<double> times, Method method,
                       std::uint64_t paths = 1) {
  Options options = walk_options(1, std::move(times), paths, method);
  options.equation.derivative = std::move(terms);
  options.equation.start = start;
  return options;
}

Terms parabolic_density() {
  return {DerivativeTerm::distributed([](double order) { return 6 * order * (1 - order); })};
}

/// One of each kind, with the start that goes with it.
Options kind_of_memory(int kind, std::vector<double> times, Method method, std::uint64_t paths) {
  const std::vector<Terms> kinds{
      {{1}, {0.5, 2}}, {{0.6, 1, 3}}, {{1}, DerivativeTerm::exchange(3, 0.5)}, parabolic_density()};
  return memory_options(kinds[kind], kind == 2 ? Start::mobile : Start::caputo, std::move(times),
                        method, paths);
}

/// Up to four terms, whose scales lie within three decades of t = 1.
Options random_memory(std::mt19937_64& random, Method method, std::uint64_t paths) {
  const auto uniform = [&] { return double(random() >> 11) * 0x1p-53; };
  const auto decades = [&](double count) { return std::pow(10, count * (2 * uniform() - 1)); };
  Terms terms;
  const bool has_mobile_zone = uniform() < 0.6;
  if (has_mobile_zone) terms.push_back({1, decades(0.5)});
  for (int count = 1 + int(3 * uniform()); count > 0; --count) {
    const double kind = uniform();
    terms.push_back(kind < 0.4 ? DerivativeTerm::exchange(decades(3), decades(1.5))
                               : DerivativeTerm{0.02 + 0.97 * uniform(), decades(1.5),
                                                kind < 0.7 ? decades(3) : 0});
  }
  const Start start = has_mobile_zone && uniform() < 0.5 ? Start::mobile : Start::caputo;
  return memory_options(terms, start, {0.01, 0.35, 1}, method, paths);
}

std::vector<double> oracle_values(const HostSystem& system, const Equation& equation,
                                  const std::vector<DelayedPower>& sources = {}) {
  std::vector<double> all;
  for (const double time : equation.times) {
    const std::vector<double> y = dense_oracle(system, equation, time, sources);
    all.insert(all.end(), y.begin(), y.end());
  }
  return all;
}

}  // namespace

TEST_CASE("Each memory gives its reference values") {
  struct Case {
    Terms terms;
    Start start;
    double rate;
    std::vector<double> times;
    std::vector<double> values;
  };
  const Terms two_orders{{1}, {0.5, 2}};
  const Terms two_zones{{1}, DerivativeTerm::exchange(3, 0.5)};
  const std::vector<Case> cases{
      {parabolic_density(),
       Start::caputo,
       0.1,
       {0.5, 1, 5},
       {0.92413674813, 0.89400161639, 0.79846511993}},
      {{{0.5, 1, 1}},
       Start::caputo,
       2,
       {0.1, 1, 5},
       {0.46279656348, 0.05679012373, 2.1869163299e-4}},
      {two_orders, Start::caputo, 1, {0.1, 1, 10}, {0.93568757401, 0.70079559094, 0.32727158411}},
      {two_orders, Start::mobile, 1, {0.1, 1, 10}, {0.51146930294, 0.15437156137, 0.01388385254}},
      {two_zones, Start::caputo, 1, {0.1, 1, 10}, {0.91090405877, 0.49296558122, 0.00196023173}},
      {two_zones, Start::mobile, 1, {0.1, 1, 10}, {0.79609987474, 0.30559531504, 0.00120358044}}};
  const int number = GENERATE(range(0, 6));
  const Case& one = cases[number];
  CAPTURE(number);
  for (const Method method : {Method::deterministic, Method::fast, Method::automatic}) {
    const Options options = memory_options(one.terms, one.start, one.times, method, 100);
    const Result result = run(dense_system({{-one.rate}}, {1}), options);
    CHECK(result.outcome == Outcome::done);
    for (std::size_t k = 0; k < 3; ++k) {
      CHECK_THAT(result.values[k], WithinAbs(one.values[k], 2e-11 + result.std_errors[k]));
      CHECK(result.std_errors[k] < 1e-9);
    }
  }

  // One node needs no paths. Two that swap have the same rate for their difference.
  Options options = memory_options(one.terms, one.start, one.times, Method::fast, 400'000);
  options.estimator = Estimator::endpoint;
  options.entries = {0};
  const HostSystem pair = dense_system(
      {{-0.75 * one.rate, 0.25 * one.rate}, {0.25 * one.rate, -0.75 * one.rate}}, {1, -1});
  check_within_errors(run(pair, options), one.values, 1.5e-3);
}

TEST_CASE("Random memories on hard matrices are within their stated errors") {
  const auto family = Family(GENERATE(range(0, 6)));
  std::mt19937_64 random(int(family) + 1);
  int trusted = 0;
  constexpr int trials = 8;
  for (int trial = 0; trial < trials; ++trial) {
    HostSystem system =
        hard_system(family, 12, trial + 1, trial % 2 * FRACWALK_WITH_SUITESPARSE * 0.6);
    std::vector<DelayedPower> sources;
    if (trial % 4 > 1)
      system.source = std::vector<double>(system.initial.rbegin(), system.initial.rend());
    if (trial % 4 == 2) {
      std::vector<double> shape(system.initial.size());
      shape[1] = 3;
      system.timed_sources.push_back({shape, [](double time) { return time < 0.3 ? 0.0 : 1.0; }});
      sources.push_back({shape, 0, 0.3});
    }
    Options options = random_memory(random, Method::deterministic, 20'000);
    const std::vector<double> truth = oracle_values(system, options.equation, sources);
    const double floor = 1e-13 * std::max(max_magnitude(truth), max_magnitude(system.initial));
    const Result solved = run(system, options);
    CAPTURE(family, trial, solved.strategy.name, solved.warnings);
    trusted += solved.outcome == Outcome::done ? 1 : 0;
    for (std::size_t k = 0; k < truth.size(); ++k) {
      REQUIRE_THAT(solved.values[k], WithinAbs(truth[k], solved.std_errors[k] + floor));
    }
    if (trial % 2 == 1) continue;
    options.method = Method::fast;
    const Result walked = run(system, options);
    for (std::size_t k = 0; walked.outcome == Outcome::done && k < truth.size(); ++k) {
      const double allowed = 5 * walked.std_errors[k] + 10 * walked.resolutions[k];
      REQUIRE_THAT(walked.values[k], WithinAbs(truth[k], allowed + 1e6 * floor));
    }
  }
  CHECK(trusted >= trials - 1);
}

TEST_CASE("Two standard errors cover 92% to 98% of the walks with a memory") {
  const int kind = GENERATE(range(0, 4));
  HostSystem system = laplacian(8);
  if (kind % 2 == 0) system.source.assign(64, 0.002);
  Options options = kind_of_memory(kind, {0.05, 0.2}, Method::fast, 40'000);
  options.estimator = kind < 2 ? Estimator::endpoint : Estimator::every_step;
  options.stride = 2;
  const std::vector<double> expected = deterministic_values(system, options);
  double covered = 0;
  double bias = 0;
  constexpr int seeds = 40;
  for (options.seed = 1; options.seed <= seeds; ++options.seed) {
    const Result result = run(system, options);
    REQUIRE(result.outcome == Outcome::done);
    for (std::size_t k = 0; k < expected.size(); ++k) {
      covered += std::abs(result.values[k] - expected[k]) <= 2 * result.std_errors[k] ? 1 : 0;
      bias += (result.values[k] - expected[k]) / expected[k];
    }
  }
  CAPTURE(kind);
  CHECK_THAT(covered / seeds / double(expected.size()), WithinAbs(0.95, 0.03));
  CHECK_THAT(bias / seeds / double(expected.size()), WithinAbs(0, 0.008));
}

TEST_CASE("A walk of a hundred thousand steps has the weights of its memory") {
  const int kind = GENERATE(range(0, 4));
  HostSystem system = grid_system({{3000}, /*absorbs=*/false});
  for (double& value : system.a.value) value *= 5e4;
  Options options = kind_of_memory(kind, {1}, Method::fast, 200'000);
  std::vector<Triplet> spread(3000);
  for (Ordinal i = 0; i < 3000; ++i) spread[i] = {0, i, std::abs(i - impulse_row(system)) / 200.0};
  options.functionals = from_triplets(1, 3000, spread);
  const std::vector<double> expected = deterministic_values(system, options);
  CAPTURE(kind);
  check_within_errors(run(system, options), expected, 0.0025 * expected[0]);
}

TEST_CASE("Verify passes a memory, and fails a weight that is off") {
  const HostSystem system = laplacian(8);
  const Method method = GENERATE(Method::fast, Method::deterministic);
  const auto grid = GENERATE(std::optional<SquareGrid>{}, std::optional{SquareGrid{8, 1}});
  Options options = kind_of_memory(2, {0.1}, method, 300'000);
  const Result result = run(system, options);
  CHECK(verify(on_device(system), options, result, grid).status == Verification::Status::passed);
  options.equation.derivative[1].weight *= 1.2;
  CHECK(verify(on_device(system), options, result, grid).status == Verification::Status::failed);
}

TEST_CASE("A walk with a memory resumes, on any ranks, and with that memory alone", "[mpi]") {
  const HostSystem system = three_by_three();
  const int kind = GENERATE(2, 3);
  Options options = kind_of_memory(kind, {0.2, 1}, Method::fast, 9000);
  options.plan_paths = 30'000;
  WalkState state;
  Monitor saving;
  saving.on_checkpoint = [&](const WalkState& saved) { state = saved; };
  run(system, options, {}, saving);
  options.paths = 30'000;
  Monitor resuming;
  resuming.resume_from = &state;
  check_same(run(system, options, world(), resuming), run(system, options));

  if (kind == 2) options.equation.start = Start::caputo;
  if (kind == 3) options.equation.derivative[0].weight = 1.000001;
  CHECK_THROWS_WITH(run(system, options, world(), resuming), Says("another run"));
}

TEST_CASE("A derivative of one plain order is that alpha, to the bit") {
  const Method method = GENERATE(Method::fast, Method::deterministic);
  check_same(run(three_by_three(), memory_options({{0.6}}, Start::caputo, {0.7}, method, 5000)),
             run(three_by_three(), walk_options(0.6, {0.7}, 5000, method)));
}

TEST_CASE("A memory that cannot be is refused with a remedy") {
  const auto refuses = [](const Terms& terms, const std::string& cause,
                          const std::function<void(HostSystem&, Options&)>& change = {}) {
    HostSystem system = three_by_three();
    Options options = memory_options(terms, Start::caputo, {1}, Method::fast);
    if (change) change(system, options);
    CHECK_THROWS_WITH(run(system, options), Says(cause));
  };
  refuses({{1}, {0.5, -2}}, "number 2 counted from 1, whose weight is -2");
  refuses({{1.5}}, "no random-walk form");
  refuses({{std::nan("")}}, "must be in (0, 1]");
  refuses({{0.5, 1, -1}}, "tempering is -1");
  refuses({DerivativeTerm::exchange(0)}, "exchange_rate is 0");
  refuses({{}}, "needs one of");
  refuses({{0.5, 1, 0, 3}}, "a term of its own");
  const Terms good{{0.9}, {0.5}};
  refuses(good, "Use fast", [](auto&, Options& options) { options.method = Method::classic; });
  refuses(good, "Add one", [](auto&, Options& options) { options.equation.start = Start::mobile; });
  refuses(good, "`beta` goes", [](auto&, Options& options) { options.equation.beta = 2; });
  refuses(good, "one of the terms", [](auto&, Options& options) { options.equation.alpha = 0.5; });
  refuses(good, "each row", [](HostSystem& system, auto&) { system.orders = {0.4, 1, 0.7}; });
  refuses(good, "`method: deterministic`",
          [](auto&, Options& options) { options.equation.times = {1e20}; });
}

}  // namespace fracwalk::testing
