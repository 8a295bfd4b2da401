#include "support/systems.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "fracwalk/problem/problem.hpp"
#include "fracwalk/solver/solve.hpp"
#include "support/catch.hpp"
#include "support/device_system.hpp"

namespace fracwalk::testing {
namespace {

HostSystem built(const ProblemSpec& spec) {
  const System system = build_problem(spec).system;
  return {to_host(system.a), to_host(system.initial), to_host(system.source), to_host(system.mass)};
}

}  // namespace

HostSystem dense_system(const Rows& a, const std::vector<double>& initial) {
  std::vector<Triplet> entries;
  const auto n = Ordinal(a.size());
  for (Ordinal i = 0; i < n; ++i) {
    for (Ordinal j = 0; j < n; ++j) entries.push_back({i, j, a[i][j]});
  }
  HostSystem system;
  system.a = from_triplets(n, n, entries);
  system.initial = initial;
  return system;
}

HostSystem three_by_three() {
  return dense_system({{-2, 1.5, -0.3}, {0.4, -5, 3}, {0.2, 0.5, -1}}, {1, -2, 0.5});
}

HostSystem laplacian(Ordinal m) {
  ImpulseField impulse;
  impulse.value = m * m / 4096.0;
  return built({LaplacianSpec{m}, impulse});
}

HostSystem block(double h) { return built({BlockSpec{0.3, h}}); }

HostSystem uneven_chain() {
  return dense_system({{-2, 1, 0, 0}, {1, -3, 2, 0}, {0, 1, -3e6, -1}, {0.5, 0, 1, -2}},
                      {1, 0, 2, -1});
}

HostSystem grid_system(const Grid& grid) {
  const Ordinal size = std::accumulate(grid.cells.begin(), grid.cells.end(), 1, std::multiplies());
  std::mt19937_64 random(1);
  std::vector<Ordinal> number(size);
  std::iota(number.begin(), number.end(), 0);
  for (Ordinal i = 1; grid.is_shuffled && i < size; ++i) {
    std::swap(number[i], number[random() % (i + 1)]);
  }

  std::vector<Triplet> entries;
  Ordinal middle = 0;
  Ordinal pitch = 1;
  for (const Ordinal count : grid.cells) {
    for (Ordinal i = 0; i < size; ++i) {
      const double face = (2 * i < size ? 1 : grid.upper_layer) *
                          (1 + grid.roughness * double(random() % 1000) / 1000);
      const double drift = pitch == 1 ? grid.drift / 2 : 0;
      const Ordinal here = number[i];
      const Ordinal place = i / pitch % count;
      if (grid.absorbs && place == 0) entries.push_back({here, here, drift - face});
      if (grid.absorbs && place == count - 1) entries.push_back({here, here, -drift - face});
      if (place == count - 1) continue;
      const Ordinal next = number[i + pitch];
      entries.insert(entries.end(), {{here, next, face + drift},
                                     {here, here, -drift - face},
                                     {next, here, face - drift},
                                     {next, next, drift - face}});
    }
    middle += count / 2 * pitch;
    pitch *= count;
  }
  HostSystem system;
  system.a = from_triplets(size, size, entries);
  system.initial.resize(size);
  system.initial[number[middle]] = 1;
  return system;
}

Ordinal impulse_row(const HostSystem& system) {
  return Ordinal(
      std::find(system.initial.begin(), system.initial.end(), max_magnitude(system.initial)) -
      system.initial.begin());
}

Options walk_options(double alpha, std::vector<double> times, std::uint64_t paths, Method method,
                     Estimator estimator) {
  Options options;
  options.equation = {alpha, std::move(times)};
  options.paths = paths;
  options.method = method;
  options.estimator = estimator;
  return options;
}

Result run(const HostSystem& system, const Options& options, const Communicator& ranks,
           const Monitor& monitor) {
  return solve(on_device(system), options, ranks, monitor);
}

std::vector<double> deterministic_values(const HostSystem& system, Options options) {
  options.method = Method::deterministic;
  options.storage = Storage::sparse;
  options.tolerance = 0;
  const Result result = run(system, options);
  REQUIRE(result.outcome == Outcome::done);
  return result.values;
}

void check_same(const Result& left, const Result& right) {
  CHECK(left.values == right.values);
  CHECK(left.std_errors == right.std_errors);
  CHECK(left.paths == right.paths);
  CHECK(left.steps == right.steps);
}

void check_within_errors(const Result& result, const std::vector<double>& expected,
                         double largest_error) {
  CAPTURE(result.strategy.name, result.strategy.stride, result.warnings);
  CHECK(result.outcome == Outcome::done);
  REQUIRE(result.values.size() == expected.size());
  CHECK(result.max_std_error <= largest_error);
  for (std::size_t k = 0; k < expected.size(); ++k) {
    CAPTURE(k, result.std_errors[k]);
    // Reference values have eight digits, and an entry that few paths reach has a skewed error.
    const double slack =
        1e-7 * std::abs(expected[k]) + 4 * std::min(result.resolutions[k], result.std_errors[k]);
    REQUIRE_THAT(result.values[k], WithinAbs(expected[k], 4.5 * result.std_errors[k] + slack));
  }
}

}  // namespace fracwalk::testing
