#include "fracwalk/solver/verify.hpp"

#include "fracwalk/solver/solve.hpp"
#include "support/catch.hpp"
#include "support/device_system.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {

using Status = Verification::Status;

TEST_CASE("A right run never fails, and passes once it has the paths to show a fault") {
  const System system = on_device(laplacian(12));
  Options options = walk_options(0.5, {0.1}, GENERATE(1, 2, 10, 100, 10'000));
  options.method = GENERATE(Method::classic, Method::fast);
  if (options.method == Method::fast) options.stride = 2;
  if (GENERATE(false, true)) options.entries = {0, 65};
  for (options.seed = 0; options.seed < 10; ++options.seed) {
    const Verification verdict = verify(system, options, solve(system, options), SquareGrid{12, 1});
    CAPTURE(options.paths, options.method, options.seed, verdict.reason);
    REQUIRE(verdict.status != Status::failed);
    if (options.paths <= 2) REQUIRE(verdict.status == Status::unchecked);
    if (options.paths > 100 && options.entries.empty()) REQUIRE(verdict.status == Status::passed);
  }
}

TEST_CASE("A run that is off by 1% fails once it has enough paths") {
  const HostSystem right = laplacian(8);
  const Method method = GENERATE(Method::classic, Method::fast, Method::deterministic);
  const Options options = walk_options(0.5, {0.1}, 1'500'000, method);
  const auto grid = GENERATE(std::optional<SquareGrid>{}, std::optional{SquareGrid{8, 1}});
  const auto status_of = [&](const HostSystem& solved) {
    return verify(on_device(right), options, run(solved, options), grid).status;
  };
  CHECK(status_of(right) == Status::passed);

  HostSystem too_large = right;
  for (double& value : too_large.initial) value *= 1.01;
  CHECK(status_of(too_large) == Status::failed);
  HostSystem too_fast = right;
  for (double& value : too_fast.a.value) value *= 1.02;  // which moves the values by about 1%
  CHECK(status_of(too_fast) == Status::failed);
}

TEST_CASE("Sums are checked with the mass that the walk carried") {
  HostSystem system = block(0.22);
  system.source = system.initial;
  const Options options = walk_options(0.7, {100, 0, 20}, 100'000);
  Result result = run(system, options);
  CHECK(verify(on_device(system), options, result).status == Status::passed);
  result.range_sums.back().value *= 1.02;
  CHECK_THAT(verify(on_device(system), options, result).reason, Says("At t = 100 the sum"));
}

TEST_CASE("A forecast gives the error and the strategy of the run") {
  const System system = on_device(laplacian(16));
  const Options options = walk_options(0.5, {0.1}, 3'000'000);
  const Forecast expected = forecast(system, options);
  const Result result = solve(system, options);
  CHECK(expected.strategy.stride == result.strategy.stride);
  CHECK(expected.paths == result.paths);
  CHECK_THAT(expected.max_std_error, WithinRel(result.max_std_error, 0.3));
}

}  // namespace fracwalk::testing
