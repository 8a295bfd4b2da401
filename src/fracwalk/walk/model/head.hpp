// The first terms of Σ_n q_n Pⁿ u, summed exactly. Only where Pⁿ u has spread to is touched.
#pragma once

#include <cstdint>
#include <vector>

#include "fracwalk/core/queue.hpp"
#include "fracwalk/walk/model/step_law.hpp"

namespace fracwalk {

/// Some steps from a term's vector u.
struct Head {
  std::vector<Ordinal> nodes;  ///< The rest are zero.
  std::vector<double> last;    ///< P^steps u.
  std::vector<double> sums;    ///< Σ q_n Pⁿ u up to n = steps, by time and then node.
  double work = 0;             ///< In multiplications.
};

/// Values spread along the rows of `p`.
Head sum_head(const Queue& queue, const Matrix& p, const std::vector<double>& u,
              const StepWeights& weights, std::uint32_t steps);

}  // namespace fracwalk
