#include "fracwalk/special/samplers.hpp"
#include "fracwalk/special/operational_time.hpp"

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

/// Four standard errors of a mean of values in [0, 1] that is near `mean`: under 1% of 0.3.
double four_errors(double mean) { return 4 * std::sqrt(mean * (1 - mean) / draws); }

}  // namespace

TEST_CASE("A wait outlasts t with the chance E(−rate t^α)") {
  const double alpha = GENERATE(0.05, 0.3, 0.5, 0.7, 0.9, 0.999, 1.0);
  const double time = GENERATE(0.05, 0.5, 2.0);
  constexpr double rate = 1.5;
  const MittagLefflerWait wait(alpha);
  Engine random;
  double outlasting = 0;
  for (int k = 0; k < draws; ++k) outlasting += wait(1 / rate, random) > time ? 1 : 0;
  const double expected = MittagLeffler(alpha)(-rate * std::pow(time, alpha));
  CAPTURE(alpha, time);
  CHECK_THAT(outlasting / draws, WithinAbs(expected, four_errors(expected)));
}

TEST_CASE("The operational time has the Laplace transform E(−x)") {
  const double alpha = GENERATE(0.05, 0.3, 0.5, 0.7, 0.9, 0.999, 1.0);
  const double x = GENERATE(0.2, 1.0, 4.0);
  const OperationalTime operational_time(alpha);
  Engine random;
  double sum = 0;
  for (int k = 0; k < draws; ++k) sum += std::exp(-x * operational_time(random));
  const double expected = MittagLeffler(alpha)(-x);
  CAPTURE(alpha, x);
  CHECK_THAT(sum / draws, WithinAbs(expected, four_errors(expected)));
}

}  // namespace fracwalk::testing
