// The functions that a formula may call.
#pragma once

#include <cmath>
#include <vector>

namespace fracwalk {

/// How to find a function's range between two arguments.
enum class Course { monotone, steps, least_at_zero, sine, cosine, tangent, gamma, bessel };

struct FunctionOfOne {
  const char* name;
  double (*value)(double);
  Course course;
  /// Over this distance from an argument it has no jump, kink, pole or steep rise, and turns
  /// little.
  double (*reach)(double);
};

const std::vector<FunctionOfOne>& functions_of_one();

/// It has the sign of `b`.
inline double floored_remainder(double a, double b) { return a - b * std::floor(a / b); }

/// Unlike std::min and std::max, it hides no NaN.
template <int sign>
double extreme(const double* values, int count) {
  double found = values[0];
  for (int k = 1; k < count; ++k) {
    if (sign * values[k] > sign * found || std::isnan(values[k])) found = values[k];
  }
  return found;
}

}  // namespace fracwalk
