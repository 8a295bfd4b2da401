// Solutions in extended precision, by methods that share no code with the library.
#pragma once

#include <vector>

#include "fracwalk/core/host_system.hpp"

namespace fracwalk::testing {

using Exact = std::vector<long double>;

/// Σ q_n Pⁿ, with q_n from a recurrence of positive terms. α is 1 or 1/2, and no entry off the
/// diagonal is negative.
Exact by_positive_terms(const HostSystem& system, double alpha, double time);

/// dy_i = left_i (y_{i−1} − y_i) + right_i (y_{i+1} − y_i) − loss_i y_i.
struct Chain {
  std::vector<double> left;
  std::vector<double> right;
  std::vector<double> loss;
};

/// E_α(A t^α) `start` + t^α E_{α,α+1}(A t^α) `source`, by Laplace inversion. The elimination never
/// subtracts rates, so any time suits it, but no strong drift.
Exact by_continued_fractions(const Chain& chain, const Exact& start, const Exact& source,
                             double alpha, double time);

}  // namespace fracwalk::testing
