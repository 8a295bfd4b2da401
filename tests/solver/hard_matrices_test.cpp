// No run may claim to be done and be more than six of its stated errors off.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "fracwalk/core/text.hpp"
#include "support/catch.hpp"
#include "support/dense_oracle.hpp"
#include "support/hard_systems.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {
namespace {

/// FRACWALK_TEST_SEEDS asks for a longer search.
int seed_count() {
  const char* asked = std::getenv("FRACWALK_TEST_SEEDS");
  return asked != nullptr ? std::stoi(asked) : 3;
}

double order_for(int seed) { return seed % 3 == 0 ? 1 : seed % 3 == 1 ? 0.5 : 0.8; }

/// The most stated errors by which a value is off.
double worst_miss(const Result& result, const std::vector<double>& truth, double truth_error) {
  double worst = 0;
  for (std::size_t k = 0; k < truth.size(); ++k) {
    const double miss = std::abs(result.values[k] - truth[k]) - truth_error;
    if (miss > 0) worst = std::max(worst, miss / result.std_errors[k]);
  }
  return worst;
}

}  // namespace

TEST_CASE("Walks on hard matrices are within their errors, or say that they may not be") {
  const auto family = Family(GENERATE(range(0, 5)));
  int runs = 0;
  int trusted = 0;
  for (int seed = 1; seed <= seed_count(); ++seed) {
    const HostSystem system = hard_system(family, seed % 2 == 0 ? 60 : 300, seed);
    for (const bool is_full : {true, false}) {
      for (const Estimator estimator :
           {Estimator::automatic, Estimator::endpoint, Estimator::every_step}) {
        for (const Method method : {Method::fast, Method::classic}) {
          if (method == Method::classic && estimator != Estimator::automatic) continue;
          Options options =
              walk_options(order_for(seed), {1}, is_full ? 50'000 : 4000, method, estimator);
          options.seed = seed;
          if (!is_full) options.entries = {0, 1, 2, 17, 40, 59};
          const Result result = run(system, options);
          ++runs;
          if (result.outcome != Outcome::done) continue;
          ++trusted;
          CAPTURE(family, seed, is_full, estimator, result.strategy.name,
                  result.strategy.variance_growth);
          CHECK(worst_miss(result, deterministic_values(system, options), 1e-8) < 6);
        }
      }
    }
  }
  CHECK(2 * trusted > runs);
}

TEST_CASE("So are those on hard matrices large enough for exact steps") {
  const auto family = Family(GENERATE(range(0, 6)));
  int summed = 0;
  for (int seed = 1; seed <= seed_count(); ++seed) {
    const HostSystem system = hard_system(family, 1200, seed);
    for (const bool is_full : {true, false}) {
      Options options = walk_options(order_for(seed), {1}, is_full ? 50'000 : 4000);
      options.seed = seed;
      options.estimator = Estimator::every_step;
      options.plan_paths = 300'000;
      if (!is_full) options.entries = {0, 17, 600, 1199};
      const Result result = run(system, options);
      if (result.outcome != Outcome::done) continue;
      summed += result.strategy.exact_steps > 0 ? 1 : 0;
      CAPTURE(family, seed, is_full, result.strategy.exact_steps, result.strategy.stride);
      CHECK(worst_miss(result, deterministic_values(system, options), 1e-8) < 6);
    }
  }
  CHECK(summed > 0);
}

TEST_CASE("So are those whose heavy paths stay at a slow node for many scores") {
  const HostSystem system = hard_system(Family::mixed_signs, 1200, 2);
  Options options = walk_options(0.8, {1}, 50'000, Method::fast, Estimator::every_step);
  options.plan_paths = 300'000;
  const std::vector<double> truth = deterministic_values(system, options);
  for (options.seed = 2; options.seed < 10; ++options.seed) {
    const Result result = run(system, options);
    CAPTURE(options.seed);
    REQUIRE(result.outcome == Outcome::done);
    CHECK(worst_miss(result, truth, 1e-8) < 5.5);
  }
}

TEST_CASE("So are those on hard matrices large enough for shared rows") {
  const Ordinal nodes = 20'000;
  for (int seed = 1; seed <= seed_count(); ++seed) {
    const HostSystem system = hard_system(Family::patches, nodes, seed);
    Options options =
        walk_options(order_for(seed), {1}, 200'000, Method::fast, Estimator::endpoint);
    options.entries = {17, 600, impulse_row(system)};
    // The planner's own choice, and then leaps that only shared rows can take.
    for (const bool is_fixed : {false, true}) {
      if (is_fixed) options.plan = {1024, {{2, {1, 1}, 2}, {4, {2, 2}, 2}, {8, {3, 2}, 2}}};
      const Result result = run(system, options);
      CAPTURE(seed, is_fixed, result.strategy.stride, result.strategy.table_bytes);
      REQUIRE(result.outcome == Outcome::done);
      CHECK(result.strategy.stride >= 8);
      CHECK(worst_miss(result, deterministic_values(system, options), 1e-8) < 6);
    }
  }
}

TEST_CASE("So is one on a hard matrix large enough to be renumbered") {
  HostSystem system = hard_system(Family::contrast, 120'000, 2);
  // Where rows are alike they are shared instead.
  for (std::size_t k = 0; k < system.a.value.size(); ++k) {
    if (system.a.value[k] < 0) system.a.value[k] -= 0.01 * std::abs(std::sin(double(k)));
  }
  Options options = walk_options(0.8, {8}, 30'000, Method::fast, Estimator::endpoint);
  options.plan_paths = 10'000'000;
  options.stride = 2;
  const Result result = run(system, options);
  REQUIRE(result.outcome == Outcome::done);
  CAPTURE(result.strategy.mean_steps, result.strategy.table_bytes);
  CHECK(result.strategy.sorts_paths);
  CHECK(worst_miss(result, deterministic_values(system, options), 1e-8) < 6);
}

TEST_CASE("The deterministic solver's stated error holds on hard matrices") {
  const auto family = Family(GENERATE(range(0, 5)));
  const double severity = GENERATE(0.0, 0.4, FRACWALK_WITH_SUITESPARSE ? 1.0 : 0.1);
  for (int seed = 1; seed <= seed_count(); ++seed) {
    HostSystem system = hard_system(family, 30, seed, severity);
    if (seed % 2 == 0) system.source = hard_system(family, 30, seed + 1).initial;
    const Result result = run(system, walk_options(order_for(seed), {1}, 1, Method::deterministic));
    const std::vector<double> truth = dense_oracle(system, order_for(seed), 1);
    CAPTURE(family, severity, seed, result.strategy.name, rounded(result.max_std_error),
            result.warnings);
    CHECK(result.outcome == Outcome::done);
    CHECK(worst_miss(result, truth, 1e-15) < 1);
  }
}

}  // namespace fracwalk::testing
