// How long the paths of a stride walk are, and what they score, for one term Σ_n q_n Pⁿ u.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace fracwalk {

/// The weights q_n of one term, a series for each time.
using StepWeights = std::vector<std::vector<double>>;

/// For each n, the largest |q_n| / Σ|q| over the times: what one law of lengths must serve.
std::vector<double> envelope(const StepWeights& weights);

/// A path has a random length N, and scores at N, N − leg, N − 2 leg and so on. A score is q_n over
/// the chance of scoring at step n, so its expectation is q_n (docs/method.md, "The estimators").
struct StepLaw {
  std::vector<double> longer;  ///< Prob(N > n). The last is 0.
  std::vector<double> scores;  ///< At step n for time k: element k × longer.size() + n.
  double mean_length = 0;
};

StepLaw make_step_law(const StepWeights& weights, std::uint32_t leg);

}  // namespace fracwalk
