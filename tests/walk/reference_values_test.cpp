// Every walk against values that come from outside the project.
#include <cmath>

#include "fracwalk/formats/matrix_market.hpp"
#include "fracwalk/formats/vector_file.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/reference_values.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {
namespace {

struct Walk {
  Method method;
  Estimator estimator;
};

constexpr Walk classic{Method::classic, Estimator::endpoint};
constexpr Walk endpoint{Method::fast, Estimator::endpoint};
constexpr Walk every_step{Method::fast, Estimator::every_step};

/// Checks one row, as a single entry and within the full vector, with an error below `share` of it.
void check_row(const HostSystem& system, Options options, Ordinal row, double expected,
               double share) {
  Result full = run(system, options);
  for (auto* column : {&full.values, &full.std_errors, &full.resolutions})
    *column = {column->at(row)};
  full.max_std_error = full.std_errors.front();
  // A walk over the full vector from a spread-out start spends few paths on any one row.
  if (system.initial[row == 0 ? 1 : 0] == 0)
    check_within_errors(full, {expected}, share * expected);
  options.entries = {row};
  check_within_errors(run(system, options), {expected}, share * expected);
}

HostSystem public_matrix(const std::string& name, double scale, Ordinal impulse_row) {
  HostSystem system;
  system.a = read_matrix_market(shared_file("data/" + name));
  for (double& value : system.a.value) value *= scale;
  system.initial.resize(system.a.rows);
  system.initial[impulse_row] = 1;
  return system;
}

HostSystem public_block() {
  HostSystem system = public_matrix("block_stiffness.mtx", 1, 1735);
  system.mass = read_vector(shared_file("data/block_mass.mtx")).values;
  for (Ordinal i = 0; i < system.a.rows; ++i) {
    for (Offset k = system.a.row_start[i]; k < system.a.row_start[i + 1]; ++k)
      system.a.value[k] /= system.mass[i];
  }
  return system;
}

}  // namespace

TEST_CASE("The fast walk gives every row of the 3 by 3 table") {
  const Estimator estimator = GENERATE(Estimator::endpoint, Estimator::every_step);
  const int stride = GENERATE(1, 3);
  const bool by_entries = GENERATE(false, true);
  for (const SmallCase& known : three_by_three_cases()) {
    CAPTURE(known.equation.alpha, known.equation.beta, estimator, by_entries);
    Options options = walk_options(1, {}, 2'000'000, Method::fast, estimator);
    options.equation = known.equation;
    options.stride = stride;
    if (by_entries) options.entries = {0, 1, 2};
    check_within_errors(run(known.system, options), known.values, 3e-3);
  }
}

TEST_CASE("The fast walk has no bias of 1% on the 3 by 3 matrix") {
  const SmallCase known = three_by_three_cases().front();
  Options options = walk_options(0.6, {0.7}, max_paths, Method::fast,
                                 GENERATE(Estimator::endpoint, Estimator::every_step));
  if (GENERATE(false, true)) options.entries = {0, 1, 2};
  options.tolerance = 3e-4;
  check_within_errors(run(known.system, options), known.values, options.tolerance);
}

TEST_CASE("The classic walk gives the 3 by 3 rows in its scope, on either storage") {
  const SmallCase known = three_by_three_cases()[GENERATE(0, 1)];
  Options options =
      walk_options(known.equation.alpha, known.equation.times, 3'000'000, Method::classic);
  if (GENERATE(false, true)) options.entries = {0, 1, 2};
  const Result sparse = run(known.system, options);
  check_within_errors(sparse, known.values, 2.5e-3);

  options.paths = 10'000;
  const std::vector<double> few_sparse = run(known.system, options).values;
  options.storage = Storage::dense;
  CHECK(run(known.system, options).values == few_sparse);
}

TEST_CASE("The fast walk gives the Laplacian's centre") {
  const HostSystem system = laplacian(80);
  for (const auto& [alpha, expected] : laplacian_centres) {
    CAPTURE(alpha);
    check_row(system, walk_options(alpha, {0.1}, 1'000'000), 3159, expected,
              alpha < 1 ? 0.005 : 0.02);
  }
  check_row(system, walk_options(0.5, {0.1}, 1'000'000, Method::fast, Estimator::endpoint), 3159,
            laplacian_centres[0].second, 0.04);
}

TEST_CASE("The classic walk gives the Laplacian's centre") {
  // Its paths are too slow for a sharp test here. The range sums of a smaller grid give one.
  const auto [alpha, expected] = laplacian_centres[GENERATE(0, 3)];
  const Result result = run(laplacian(80), walk_options(alpha, {0.1}, 30'000, Method::classic));
  CHECK_THAT(result.values[3159], WithinAbs(expected, 4 * result.std_errors[3159]));
  CHECK_THAT(double(result.steps) / 30'000,
             WithinRel(6400 * std::pow(0.1, alpha) / std::tgamma(1 + alpha), 0.02));
}

TEST_CASE("Every walk gives the values of the public matrices", "[public-data]") {
  const Walk walk = GENERATE(classic, endpoint, every_step);
  CAPTURE(walk.method, walk.estimator);
  const auto options = [&](double alpha, double time, std::uint64_t paths) {
    return walk_options(alpha, {time}, paths, walk.method, walk.estimator);
  };
  HostSystem circuit = public_matrix("public/jpwh_991.mtx", 1, 499);
  check_row(circuit, options(0.7, 2, 3'000'000), 499, 6.438467218970e-02, 0.0026);
  circuit.initial.assign(991, 1);
  check_row(circuit, options(0.7, 2, 100'000), 499, 9.676790279816e-01, 0.002);
  check_row(public_matrix("public/1138bus.mtx", -1, 499), options(0.7, 0.01, 500'000), 499,
            4.277168325970e-01, 0.002);

  const HostSystem block = public_block();
  check_row(block, options(0.5, 40, 500'000), 1735, 5.848543989376e-01, 0.002);
  check_row(block, options(0.7, 20, 500'000), 1735, 5.000140745760e-01, 0.002);
}

TEST_CASE("Powers of P beat the block's sign problem, and without them it is reported",
          "[public-data]") {
  const HostSystem block = public_block();
  const auto [alpha, time, expected] = GENERATE(table<double, double, double>(
      {{1, 200, 3.343600543000e-03}, {0.7, 1500, 3.102166182670e-02}}));
  check_row(block, walk_options(alpha, {time}, 4'000'000), 1735, expected, 0.01);

  CHECK(run(block, walk_options(alpha, {time}, 100'000, Method::classic)).outcome ==
        Outcome::untrusted);
  Options no_tables = walk_options(alpha, {time}, 100'000, Method::fast, Estimator::endpoint);
  no_tables.table_megabytes = 0;
  CHECK(run(block, no_tables).outcome == Outcome::untrusted);
}

}  // namespace fracwalk::testing
