#include "fracwalk/special/samplers.hpp"

#include <random>

#include "fracwalk/special/mittag_leffler.hpp"
#include "support/catch.hpp"

namespace fracwalk::testing {
namespace {

constexpr int draws = 400'000;

struct Engine {
  std::mt19937_64 bits{1};
  double uniform() { return (double(bits() >> 12) + 0.5) * 0x1p-52; }
};

double wait_of(double alpha, double rate, double u, double v) {
  MittagLefflerWaits<1> waits{{{u}}, {{v}}, {{alpha}}, {{1 / alpha}}, {{1 / rate}}};
  PerLane<double, 1> clock{};
  waits.add_to({}, clock);
  return clock[0];
}

/// Four standard errors of a mean of values in [0, 1] that is near `mean`: under 1% of 0.3.
double four_errors(double mean) { return 4 * std::sqrt(mean * (1 - mean) / draws); }

}  // namespace

TEST_CASE("A wait outlasts t with the chance E(−rate t^α)") {
  const double alpha = GENERATE(0.05, 0.3, 0.5, 0.7, 0.9, 0.999, 1.0);
  const double time = GENERATE(0.05, 0.5, 2.0);
  constexpr double rate = 1.5;
  Engine random;
  double outlasting = 0;
  for (int k = 0; k < draws; ++k) {
    const double u = random.uniform();
    outlasting += wait_of(alpha, rate, u, random.uniform()) > time ? 1 : 0;
  }
  const double expected = MittagLeffler(alpha)(-rate * std::pow(time, alpha));
  CAPTURE(alpha, time);
  CHECK_THAT(outlasting / draws, WithinAbs(expected, four_errors(expected)));
}

TEST_CASE("The rarest waits, long and short, have the chances of the law's asymptotes") {
  // Sampling would never reach these tails. A wait is −ln U times a factor, so its chance of
  // passing t is known for each V, and is summed over V at logarithmic spacing from the tail's end.
  const double alpha = GENERATE(0.1, 0.5, 0.9, 0.999);
  const bool is_long = GENERATE(false, true);
  const double x = is_long ? 1e8 : 1e-8;  // It is rate × t^α, with t = 1.
  constexpr double spacing = 1e-3;
  double chance = 0;
  for (int k = 0; k < 36'000; ++k) {
    const double from_end = std::exp(-(k + 0.5) * spacing);
    const double factor = wait_of(alpha, x, std::exp(-1), is_long ? from_end : 1 - from_end);
    chance += from_end * spacing * (is_long ? std::exp(-1 / factor) : -std::expm1(-1 / factor));
  }
  CAPTURE(alpha, is_long);
  CHECK_THAT(
      chance,
      WithinRel(is_long ? 1 / x / std::tgamma(1 - alpha) : x / std::tgamma(1 + alpha), 1e-4));
}

TEST_CASE("A node without a rate holds a path for ever, at any order") {
  const double alpha = GENERATE(1e-6, 0.5, 1.0);
  const double v = GENERATE(0x1p-53, 0.5, 1 - 0x1p-53);
  CHECK(wait_of(alpha, 0, 1 - 0x1p-53, v) > 1e200);
}

TEST_CASE("The operational time has the Laplace transform E(−x)") {
  const double alpha = GENERATE(0.05, 0.3, 0.5, 0.7, 0.9, 0.999);
  const double x = GENERATE(0.2, 1.0, 4.0);
  Engine random;
  double sum = 0;
  for (int k = 0; k < draws; ++k) {
    const double u = random.uniform();
    sum += std::exp(-x * operational_time(alpha, u, random.uniform()));
  }
  const double expected = MittagLeffler(alpha)(-x);
  CAPTURE(alpha, x);
  CHECK_THAT(sum / draws, WithinAbs(expected, four_errors(expected)));
}

}  // namespace fracwalk::testing
