// Judging a discretization by a steady state that is known.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "fracwalk/problem/values/fields.hpp"
#include "problem/helpers.hpp"

namespace fracwalk::testing {

/// The largest difference between `exact` and the y with A y + source = 0, by elimination.
inline double steady_error(const Discretization& space, const Formula& exact,
                           const Formula& source = 0) {
  const std::size_t n = space.rows();
  std::vector<double> a = dense(space.a);
  std::vector<double> y = to_host(source_values(FormulaField{source}, space));
  for (std::size_t pivot = 0; pivot < n; ++pivot) {
    if (a[pivot * n + pivot] == 0) a[pivot * n + pivot] = 1;  // Padding.
    for (std::size_t row = pivot + 1; row < n; ++row) {
      const double factor = a[row * n + pivot] / a[pivot * n + pivot];
      if (factor == 0) continue;
      for (std::size_t k = pivot; k < n; ++k) a[row * n + k] -= factor * a[pivot * n + k];
      y[row] -= factor * y[pivot];
    }
  }
  const std::vector<double> expected = to_host(initial_values(FormulaField{exact}, space));
  double error = 0;
  for (std::size_t row = n; row-- > 0;) {
    for (std::size_t k = row + 1; k < n; ++k) y[row] += a[row * n + k] * y[k];
    y[row] /= -a[row * n + row];
    const double difference = std::abs(y[row] - expected[row]);
    error = std::isnan(difference) ? HUGE_VAL : std::max(error, difference);
  }
  return error;
}

inline constexpr const char* smooth_solution = "exp(x - y/2)";
/// With c = 1 + xy, velocity (1 + 2y, 3 − x) and reaction −x.
inline constexpr const char* smooth_source =
    "-exp(x - y/2) * (1.25*(1 + x*y) + y - x/2 - (1 + 2*y) + (3 - x)/2 - x)";

/// On the unit square, with the names of its sides at x = 0, x = 1, y = 0 and y = 1.
inline Physics smooth_physics(const std::array<const char*, 4>& sides) {
  const Conditions conditions{{sides[0], in_space(smooth_solution)},
                              {sides[1], {}, 0, in_space("1 + y"), in_space("2*exp(1 - y/2)")},
                              {sides[2], {}, in_space("exp(x)/2")},
                              {sides[3], {}, in_space("-(1 + x)*exp(x - 0.5)/2")}};
  return {
      in_space("1 + x*y"), {in_space("1 + 2*y"), in_space("3 - x")}, conditions, in_space("-x")};
}

}  // namespace fracwalk::testing
