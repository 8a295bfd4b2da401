// The q_n are a mixture of Poisson laws. With x the circle's radius, none of them that matters is
// narrower than √x, so only the jump at n = 0 has frequencies far above 1 / √x.
#include "fracwalk/walk/tables/step_weights.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/constants.hpp"
#include "fracwalk/special/fourier.hpp"

namespace fracwalk {
namespace {

constexpr std::size_t lagrange_points = 12;

std::size_t power_of_two_from(double least) {
  std::size_t size = 8;
  while (double(size) < least) size *= 2;
  return size;
}

/// On a smaller circle the later q_n fade, so a short transform gives the first ones.
std::vector<double> first_weights(const ScalarFunction& function, const Ellipse& circle,
                                  std::size_t count) {
  const auto terms = double(2 * power_of_two_from(4.0 * double(count)));
  const double shrink = 32 / terms;
  const Ellipse smaller{circle.right + circle.half_width * std::expm1(-shrink),
                        circle.half_width * std::exp(-shrink), 0};
  std::vector<double> weights = faber_coefficients(function, smaller, terms);
  weights.resize(count);
  for (std::size_t n = 0; n < count; ++n) weights[n] *= std::exp(shrink * double(n));
  return weights;
}

/// Every `spacing`th q_n, from the low frequencies. They fade out over about `edge`, which blurs
/// only the q_n before 12 / edge.
std::vector<double> spaced_weights(const ScalarFunction& function, const Ellipse& circle,
                                   double count, std::size_t spacing, double edge) {
  const std::size_t half = power_of_two_from(count / double(2 * spacing));
  std::vector<Complex> values(half + 1);
  for (std::size_t j = 0; j <= half; ++j) {
    const double angle = pi * double(j) / double(half * spacing);
    if (angle > 12 * edge) break;
    values[j] = function(circle.at(angle)) * std::erfc(angle / edge - 6) / (2.0 * double(spacing));
  }
  return real_fourier_coefficients(std::move(values));
}

/// By point, and then by the place between the two middle ones.
std::vector<double> lagrange_factors(std::size_t spacing) {
  std::vector<double> factors(lagrange_points * spacing, 1);
  for (std::size_t k = 0; k < factors.size(); ++k) {
    const std::size_t point = k / spacing;
    const double place = double(lagrange_points) / 2 - 1 + double(k % spacing) / double(spacing);
    for (std::size_t other = 0; other < lagrange_points; ++other) {
      if (other != point) factors[k] *= (place - double(other)) / (double(point) - double(other));
    }
  }
  return factors;
}

}  // namespace

void clear_first_noise(std::vector<double>& q) {
  double noise = 0;
  for (const double weight : q) noise = std::max(noise, 10 * weight_accuracy * std::abs(weight));
  for (std::size_t n = 0; n < q.size() && std::abs(q[n]) < noise; ++n) q[n] = 0;
}

std::vector<double> step_weights(const ScalarFunction& function, const Ellipse& circle,
                                 double count) {
  const double edge = 4 / std::sqrt(circle.half_width);
  const double blurred = 12 / edge;
  if (edge > pi / 96 || count < 32 * blurred) return faber_coefficients(function, circle, count);
  const std::size_t spacing = power_of_two_from(pi / (24 * edge));
  const std::size_t first = std::size_t(blurred) / spacing + lagrange_points;

  std::vector<double> weights = first_weights(function, circle, first * spacing);
  const std::vector<double> spaced =
      spaced_weights(function, circle, count + double(2 * first * spacing), spacing, edge);
  const std::vector<double> factors = lagrange_factors(spacing);
  weights.reserve(std::size_t(count) + spacing);
  std::vector<double> between(spacing);
  for (std::size_t k = first; double(weights.size()) < count; ++k) {
    const double* known = &spaced[k + 1 - lagrange_points / 2];
    for (std::size_t place = 0; place < spacing; ++place) {
      double sum = 0;
      for (std::size_t point = 0; point < lagrange_points; ++point) {
        sum += known[point] * factors[point * spacing + place];
      }
      between[place] = sum;
    }
    weights.insert(weights.end(), between.begin(), between.end());
  }
  weights.resize(std::size_t(count));
  return weights;
}

}  // namespace fracwalk
