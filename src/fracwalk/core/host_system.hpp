#pragma once

#include <vector>

#include "fracwalk/core/host_matrix.hpp"
#include "fracwalk/core/options.hpp"

namespace fracwalk {

/// A System as plain data.
struct HostSystem {
  HostMatrix a;
  std::vector<double> initial;
  std::vector<double> source;  ///< May be empty.
  std::vector<double> mass;    ///< May be empty.
};

/// One part of the solution: scale(t) E_{α,β}(A t^α) shape.
struct Term {
  std::vector<double> shape;  ///< Its largest magnitude is 1, which keeps sums clear of overflow.
  double magnitude;
  double beta;
  bool is_source;

  [[nodiscard]] long double scale(double alpha, double time) const;
};

/// The parts that come from the initial vector and from the source, less any that is zero.
std::vector<Term> solution_terms(const std::vector<double>& initial,
                                 const std::vector<double>& source, const Equation& equation);
inline std::vector<Term> solution_terms(const HostSystem& system, const Equation& equation) {
  return solution_terms(system.initial, system.source, equation);
}

double max_magnitude(const std::vector<double>& values);

}  // namespace fracwalk
