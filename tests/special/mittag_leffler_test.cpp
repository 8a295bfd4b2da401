#include "fracwalk/special/mittag_leffler.hpp"

#include <cmath>
#include <numeric>

#include "fracwalk/core/constants.hpp"
#include "fracwalk/special/expansion.hpp"
#include "support/catch.hpp"

namespace fracwalk::testing {
namespace {

Complex power_series(double alpha, double beta, Complex z) {
  std::complex<long double> sum = 0;
  std::complex<long double> power = 1;
  for (int k = 0; k < 400; ++k, power *= z)
    sum += power / std::tgamma(static_cast<long double>(alpha) * k + beta);
  return {double(sum.real()), double(sum.imag())};
}

}  // namespace

TEST_CASE("Values on the negative axis have twelve digits") {
  struct Case {
    double alpha, x, value;
  };
  // All but the first two are from the spectral integral, in 40-digit arithmetic.
  const std::vector<Case> cases{
      {0.5, -30, 0.01879588886141675},        {0.125, -1, 0.48195208153504835},
      {0.01, -1, 0.49855695558847181},        {0.05, -3, 0.24443463564564761},
      {0.3, -0.01, 0.98896846165720318},      {0.3, -10000.0, 7.7033810249795533e-5},
      {0.7, -5, 0.07756935776476981},         {0.9, -20, 0.0057495078161091126},
      {0.999, -10, 0.00017584834590871162},   {0.999, -60, 1.726107269131241e-5},
      {0.999999, -40, 2.6354524499616035e-8},
  };
  for (const Case& known : cases) {
    CAPTURE(known.alpha, known.x);
    CHECK_THAT(MittagLeffler(known.alpha)(known.x), WithinRel(known.value, 1e-12));
  }
}

TEST_CASE("Orders one half and one match their closed forms, out to the largest double") {
  const MittagLeffler half(0.5);
  for (const double x : {0.0, 1e-300, 1e-9, 0.3, 1.0, 4.0, 20.0}) {
    CHECK_THAT(half(-x), WithinRel(std::exp(x * x) * std::erfc(x), 1e-12));
    CHECK_THAT(MittagLeffler(1)(-x), WithinRel(std::exp(-x), 1e-14));
  }
  for (const double x : {1e7, 1e100, 1e300})
    CHECK_THAT(half(-x), WithinRel(1 / (x * std::sqrt(pi)), 1e-12));
}

TEST_CASE("Complex values match the power series") {
  const double alpha = GENERATE(0.3, 0.51, 0.8, 0.9999, 1.0);
  const double beta = GENERATE(0.1, 1.0, 1.6, 12.0);
  const MittagLeffler function(alpha, beta);
  for (int step = 0; step < 40; ++step) {
    const Complex z = std::polar(std::pow(0.15 * step, alpha), 0.77 * step);
    const Complex expected = power_series(alpha, beta, z);
    CAPTURE(alpha, beta, z);
    CHECK(std::abs(function(z) - expected) < 1e-12 * (std::abs(expected) + 1 / std::tgamma(beta)));
  }
}

TEST_CASE("At order one the step count is Poisson") {
  const std::vector<double> q = expand(MittagLeffler(1), {0, 640, 0}, 1e-13);
  for (const int n : {0, 500, 600, 640, 700}) {
    CHECK_THAT(q[n], WithinAbs(std::exp(n * std::log(640) - 640 - std::lgamma(n + 1)), 1e-13));
  }
}

TEST_CASE("The step count has the right total, mean and chance of no step") {
  const double alpha = GENERATE(0.01, 0.5, 0.9, 0.9999);
  const double x = GENERATE(0.01, 3.0, 2000.0);
  const std::vector<double> q = expand(MittagLeffler(alpha), {0, x, 0}, 1e-13);
  double mean = 0;
  for (std::size_t n = 0; n < q.size(); ++n) mean += double(n) * q[n];
  CAPTURE(alpha, x);
  CHECK_THAT(std::accumulate(q.begin(), q.end(), 0.0), WithinAbs(1, 1e-12));
  CHECK_THAT(mean, WithinRel(x / std::tgamma(1 + alpha), 1e-10));
  CHECK_THAT(q[0], WithinAbs(MittagLeffler(alpha)(-x), 1e-14));
}

}  // namespace fracwalk::testing
