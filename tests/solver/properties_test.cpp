// What must hold for any system, on seeded random ones, and at the edges of the input.
#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "fracwalk/core/error.hpp"
#include "support/catch.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {
namespace {

constexpr Ordinal size = 6;
constexpr std::uint64_t paths = 200'000;

Rows random_rows(std::mt19937_64& random, std::size_t count) {
  Rows rows(count, std::vector<double>(size));
  for (auto& row : rows) {
    for (double& value : row) value = double(random() % 1000) / 1000 - 0.3;
  }
  return rows;
}

/// Mixed signs, no symmetry, and a mass.
HostSystem random_system(std::uint64_t seed, bool reversed = false) {
  std::mt19937_64 random(seed);
  Rows a = random_rows(random, size);
  Rows vectors = random_rows(random, 2);
  for (Ordinal i = 0; i < size; ++i) a[i][i] -= 2.5;
  for (double& mass : vectors[1]) mass += 1;
  for (Rows* rows : {&a, &vectors}) {
    for (auto& row : *rows) std::reverse(row.begin(), reversed ? row.end() : row.begin());
  }
  if (reversed) std::reverse(a.begin(), a.end());
  HostSystem system = dense_system(a, vectors[0]);
  system.mass = vectors[1];
  return system;
}

std::vector<double> times_factor(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

auto every_method() {
  return Catch::Generators::values({Method::classic, Method::fast, Method::deterministic});
}

}  // namespace

TEST_CASE("The solution is linear in the initial vector, out to the ends of double precision") {
  const Options options = walk_options(0.7, {1}, paths, GENERATE(every_method()));
  HostSystem system = random_system(1);
  const std::vector<double> first = deterministic_values(system, options);
  const std::vector<double> start = system.initial;
  const double factor = GENERATE(-3.0, 1e300, 1e-300);
  system.initial = times_factor(start, factor);
  check_within_errors(run(system, options), times_factor(first, factor), 0.01 * std::abs(factor));

  system.initial = random_system(2).initial;
  std::vector<double> sum = deterministic_values(system, options);
  for (Ordinal i = 0; i < size; ++i) {
    system.initial[i] += start[i];
    sum[i] += first[i];
  }
  check_within_errors(run(system, options), sum, 0.01);
}

TEST_CASE("Scaling the matrix against the time changes nothing") {
  Options options = walk_options(1, {1}, paths, GENERATE(every_method()));
  HostSystem system = random_system(3);
  const std::vector<double> expected = deterministic_values(system, options);
  const double factor = GENERATE(1e300, 1e-300);
  system.a.value = times_factor(system.a.value, factor);
  options.equation.times = {1 / factor};
  check_within_errors(run(system, options), expected, 0.01);
}

TEST_CASE("Time zero gives the initial vector, and a zero start gives zero") {
  const Method method = GENERATE(every_method());
  HostSystem system = random_system(4);
  const Result at_zero = run(system, walk_options(0.5, {0}, paths, method));
  CHECK(at_zero.values == system.initial);
  CHECK(at_zero.max_std_error == 0);
  system.initial.assign(size, 0);
  check_within_errors(run(system, walk_options(0.5, {1}, paths, method)), system.initial, 0);
}

TEST_CASE("Entries agree with the full vector, and renumbering changes only the noise") {
  const std::uint64_t seed = GENERATE(5, 6);
  Options options = walk_options(0.4, {2}, paths, GENERATE(every_method()));
  options.launch = GENERATE(Launch::automatic, Launch::gpu);
  std::vector<double> expected = deterministic_values(random_system(seed), options);
  check_within_errors(run(random_system(seed), options), expected, 0.01);
  std::reverse(expected.begin(), expected.end());
  check_within_errors(run(random_system(seed, true), options), expected, 0.01);
  options.entries = {5, 4, 3, 2, 1, 0};
  check_within_errors(run(random_system(seed), options), expected, 0.01);
}

TEST_CASE("One walk serves a start, a source and times in any order") {
  const bool uneven = GENERATE(false, true);
  HostSystem system = uneven ? uneven_chain() : three_by_three();
  system.source = times_factor(system.initial, 0.5);
  system.source[1] = 2;
  Options options = walk_options(0.7, {1, 0, 0.2, 1}, 2'000'000, Method::fast,
                                 GENERATE(Estimator::endpoint, Estimator::automatic));
  if (GENERATE(false, true)) options.entries = {2, 0};

  std::vector<double> expected;
  for (const double time : options.equation.times) {
    Options single = options;
    single.equation.times = {time};
    for (const double value : deterministic_values(system, single)) expected.push_back(value);
  }
  const Result result = run(system, options);
  CHECK(result.strategy.name == (uneven ? "clock" : "stride"));
  check_within_errors(result, expected, 0.005 * max_magnitude(expected));
}

TEST_CASE("Extreme orders, zero rows and columns, and one unknown are solved") {
  const HostSystem system =
      GENERATE(three_by_three(), dense_system({{-2}}, {3}), dense_system({{0}}, {3}),
               dense_system({{0, 0}, {1, 0}}, {1, 0}),
               dense_system({{-1, 1, 0}, {0, 0, 0}, {1, 0.5, 0}}, {1, 2, 0.5}));
  Options options =
      walk_options(GENERATE(0.01, 0.9999), {0.7}, paths, GENERATE(Method::classic, Method::fast));
  if (GENERATE(false, true)) options.entries = {system.a.rows - 1};
  CAPTURE(system.a.value, options.equation.alpha, options.method, options.entries);
  check_within_errors(run(system, options), deterministic_values(system, options), 0.05);
}

TEST_CASE("A decay that all rows share costs no digits") {
  const HostSystem system = dense_system({{-51, 1}, {1, -51}}, {1, 0});
  const double even = std::exp(-50) / 2;
  const double odd = std::exp(-52) / 2;
  check_within_errors(run(system, walk_options(1, {1}, paths)), {even + odd, even - odd},
                      0.01 * even);
}

TEST_CASE("One path gives finite values with wide errors") {
  const Result result =
      run(three_by_three(), walk_options(0.6, {0.7}, 1, GENERATE(Method::classic, Method::fast)));
  check_within_errors(result, {0.16612934, -0.10902305, 0.20636336}, 50);
  CHECK_THAT(result.warnings.at(0), Says("rough"));
}

TEST_CASE("A result beyond double precision is reported, and stays finite") {
  HostSystem system = dense_system({{-1e-20}}, {0});
  system.source = {1e300};
  const Result result =
      run(system, walk_options(1, {1e15}, 100, GENERATE(Method::fast, Method::deterministic)));
  CHECK(result.outcome == Outcome::untrusted);
  CHECK(std::isfinite(result.values.front()));
}

TEST_CASE("Bad input is refused with its cause") {
  const auto refuses = [](const HostSystem& system, const Options& options,
                          const std::string& cause) {
    CHECK_THROWS_WITH(run(system, options), Says(cause));
  };
  const HostSystem good = three_by_three();
  const Options options = walk_options(0.5, {1}, 10);
  refuses(good, walk_options(1.5, {1}, 10), "`alpha` is 1.5");
  refuses(good, walk_options(std::nan(""), {1}, 10), "`alpha`");
  refuses(good, walk_options(0.5, {-1}, 10), "`times` is -1");
  refuses(good, walk_options(0.5, {1}, 0), "`paths` is 0");
  refuses(good, walk_options(0.5, {1, 2}, 10, Method::classic), "cannot take a list of times");
  refuses(dense_system({{1}}, {1}), options, "must be negative");
  refuses(dense_system({{0, 1}, {1, 0}}, {1, 1}), options, "must be negative");
  refuses(dense_system({{-1}}, {1, 2}), options, "has 2 values");
  refuses(dense_system({{-1}}, {std::numeric_limits<double>::infinity()}), options, "not finite");
  for (const Method method : {Method::classic, Method::fast, Method::deterministic}) {
    if (method != Method::deterministic || !FRACWALK_WITH_SUITESPARSE) {
      refuses(dense_system({{-1, 1}, {1, -1}}, {1, 0}), walk_options(1, {1e15}, 10, method),
              "`times`");
    }
    refuses(dense_system({{-1e300, 1e300}, {1e300, -1e300}}, {1, 0}),
            walk_options(1, {1e300}, 10, method), "`times`");
  }
  Options outside = options;
  outside.entries = {3};
  refuses(good, outside, "`entries` holds row 3");
}

}  // namespace fracwalk::testing
