// How long the paths of a leap walk are, and what they score, for one term Σ_n q_n Pⁿ u.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace fracwalk {

/// The last q_n of a series, counted from 0. There can be millions, so they are not copied.
struct WeightRun {
  const double* first;
  std::size_t size;
  bool skips_first = false;

  double operator[](std::size_t n) const { return n == 0 && skips_first ? 0 : first[n]; }
  /// Of magnitudes.
  [[nodiscard]] double sum() const;
};

/// A run for each time.
using StepWeights = std::vector<WeightRun>;

/// The longest run's size.
std::size_t size_of(const StepWeights& weights);

/// Raises each `largest[n]` to |q_n| / Σ|q| of every time: what one law of lengths must serve.
void raise_to_envelope(const StepWeights& weights, double* largest);

/// A path has a random length N, and scores at N, N − gap, N − 2 gap and so on. A score is q_n over
/// the chance of scoring at step n, so its expectation is q_n (docs/method.md, "The estimators").
struct StepLaw {
  double mean_length = 0;
  // By time.
  std::vector<double> largest_score;
  std::vector<double> weight_sum;
};

/// Writes Prob(N > n) to `longer[n]`, and the score for time k to `scores[k × size + n]`. Both must
/// be clear, and `size` at least that of the weights.
StepLaw write_step_law(const StepWeights& weights, std::uint32_t gap, std::size_t size,
                       double* longer, double* scores);

}  // namespace fracwalk
