#include "fracwalk/core/host_system.hpp"

#include <algorithm>
#include <cmath>

namespace fracwalk {

long double Term::scale(double alpha, double time) const {
  return static_cast<long double>(magnitude) * (is_source ? std::pow(time, alpha) : 1);
}

std::vector<Term> solution_terms(const std::vector<double>& initial,
                                 const std::vector<double>& source, const Equation& equation) {
  std::vector<Term> terms;
  const auto add = [&](const std::vector<double>& vector, double beta, bool is_source) {
    const double magnitude = max_magnitude(vector);
    if (magnitude == 0) return;
    terms.push_back({vector, magnitude, beta, is_source});
    for (double& value : terms.back().shape) value /= magnitude;
  };
  add(initial, equation.beta, false);
  add(source, equation.alpha + 1, true);
  return terms;
}

double max_magnitude(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace fracwalk
