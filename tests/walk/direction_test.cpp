// Paths go from the outputs or from the start, whichever has less variance.
#include <cmath>

#include "support/catch.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {
namespace {

/// A row for each power of the distance from the middle of a line.
HostMatrix moments_of(Ordinal nodes, const std::vector<int>& powers) {
  std::vector<Triplet> weights;
  for (std::size_t row = 0; row < powers.size(); ++row) {
    for (Ordinal i = 0; i < nodes; ++i) {
      weights.push_back({Ordinal(row), i, std::pow(i - (nodes - 1) / 2.0, powers[row])});
    }
  }
  return from_triplets(Ordinal(powers.size()), nodes, weights);
}

}  // namespace

TEST_CASE("The spread of an impulse is walked from the impulse") {
  const Ordinal nodes = GENERATE(801, 1601);  // The larger also takes exact steps.
  HostSystem system = grid_system({{nodes}});
  system.initial.assign(nodes, 0);
  system.initial[nodes / 2] = 1;
  const std::vector<double> times{200, 20'000};
  Options options = walk_options(0.6, times, 2'000'000);
  options.functionals = moments_of(nodes, {2});
  const Result result = run(system, options);
  CHECK(result.strategy.direction == "forward");
  const auto spread = [](double t) { return 2 * std::pow(t, 0.6) / std::tgamma(1.6); };
  check_within_errors(result, {spread(times[0]), spread(times[1])}, 0.003 * spread(times[1]));
  CHECK(result.std_errors[0] < 0.02 * spread(times[0]));
}

TEST_CASE("Forward paths carry a mass, sources and several outputs, by either walk") {
  const bool is_uneven = GENERATE(false, true);
  HostSystem system = is_uneven ? grid_system({{15, 14}, true, 0.4}) : block(0.15);
  if (is_uneven) system.a.value[0] *= 1e6;
  system.source = system.initial;
  for (double& value : system.source) value *= -0.01;
  Options options = walk_options(0.8, {10, 30}, 800'000);
  options.functionals = moments_of(system.a.rows, {0, 1});
  const Result result = run(system, options);
  CHECK(result.strategy.direction == "forward");
  CHECK(result.strategy.name == (is_uneven ? "clock" : "stride"));
  const std::vector<double> expected = deterministic_values(system, options);
  check_within_errors(result, expected, 0.02 * max_magnitude(expected));
}

TEST_CASE("A probe of a wide start is walked from the probe") {
  HostSystem system = grid_system({{30, 30}});
  Options options = walk_options(0.7, {50}, 1000);
  options.entries = {impulse_row(system)};
  system.initial.assign(900, 1);
  CHECK(run(system, options).strategy.direction == "adjoint");
}

TEST_CASE("An entry of a Markov chain is walked the way that its probability flows") {
  // Births at the rate 8, and deaths at the rate 1 each: the count is Poisson's.
  constexpr Ordinal states = 60;
  std::vector<Triplet> rates;
  for (Ordinal n = 0; n + 1 < states; ++n) {
    rates.insert(rates.end(),
                 {{n + 1, n, 8}, {n, n, -8}, {n, n + 1, n + 1.0}, {n + 1, n + 1, -n - 1.0}});
  }
  HostSystem system{from_triplets(states, states, rates), std::vector<double>(states), {}, {}};
  system.initial[0] = 1;
  Options options = walk_options(1, {20}, 2'000'000);
  options.entries = {9};
  const Result result = run(system, options);
  CHECK(result.strategy.direction == "forward");
  const double expected = std::exp(-8) * std::pow(8, 9) / std::tgamma(10);
  check_within_errors(result, {expected}, 0.002 * expected);
}

TEST_CASE("A resumed walk keeps its direction") {
  const HostSystem system = grid_system({{201}});
  Options options = walk_options(0.6, {100}, 5000);
  options.functionals = moments_of(201, {2});
  WalkState state;
  Monitor monitor;
  monitor.on_checkpoint = [&](const WalkState& latest) { state = latest; };
  REQUIRE(run(system, options, {}, monitor).strategy.direction == "forward");
  Monitor resuming;
  resuming.resume_from = &state;
  options.paths = 20'000;
  check_same(run(system, options, {}, resuming), run(system, options));
}

}  // namespace fracwalk::testing
