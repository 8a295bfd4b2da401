#include "fracwalk/special/expansion.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "fracwalk/core/constants.hpp"
#include "fracwalk/special/fourier.hpp"

namespace fracwalk {

double expansion_terms(const MittagLeffler& function, const Ellipse& ellipse, double accuracy) {
  double terms = std::numeric_limits<double>::infinity();
  // The floor keeps the logarithms finite where the function underflows.
  const double at_right = std::abs(function(ellipse.right));
  const double size = std::max(at_right, 1e-200 * std::abs(function(0.0)));
  if (!(size < 1e290) || !std::isfinite(ellipse.half_width)) return terms;
  if (ellipse.half_width == 0) return 1;

  // Cauchy's estimate on the larger ellipse |w| = 1 + margin, for the best of many margins.
  for (int exponent = -240; exponent <= 240; ++exponent) {
    const double margin = std::exp2(exponent / 4.0);
    const double beyond =
        ellipse.radius() * margin * (1 - ellipse.flatness + margin) / (1 + margin);
    const double largest = std::abs(function(ellipse.right + beyond));
    if (!std::isfinite(largest)) break;
    const double excess = std::log(std::max(largest, size)) - std::log(size * accuracy);
    terms = std::min(terms, std::ceil(excess / std::log1p(margin)) + 1);
  }
  return terms;
}

std::vector<double> faber_coefficients(const ScalarFunction& function, const Ellipse& ellipse,
                                       double count) {
  const auto terms = std::size_t(count);
  // Off a circle the negative frequencies need room too.
  std::size_t half = 4;
  while ((ellipse.flatness == 0 ? 2 * half : half) < terms) half *= 2;

  std::vector<Complex> values(half + 1);
  for (std::size_t j = 0; j <= half; ++j)
    values[j] = function(ellipse.at(pi * double(j) / double(half)));
  std::vector<double> coefficients = real_fourier_coefficients(std::move(values));
  coefficients.resize(terms);
  return coefficients;
}

std::vector<double> expand(const MittagLeffler& function, const Ellipse& ellipse, double accuracy) {
  const double count = expansion_terms(function, ellipse, accuracy);
  if (count == 1) return {function(ellipse.right)};
  return faber_coefficients(std::cref(function), ellipse, count);
}

}  // namespace fracwalk
