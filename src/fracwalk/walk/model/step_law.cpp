#include "fracwalk/walk/model/step_law.hpp"

#include <algorithm>
#include <cmath>

namespace fracwalk {

std::vector<double> envelope(const StepWeights& weights) {
  std::vector<double> largest;
  for (const std::vector<double>& q : weights) {
    double total = 0;
    for (const double weight : q) total += std::abs(weight);
    if (total == 0) continue;
    largest.resize(std::max(largest.size(), q.size()));
    for (std::size_t n = 0; n < q.size(); ++n)
      largest[n] = std::max(largest[n], std::abs(q[n]) / total);
  }
  return largest;
}

StepLaw make_step_law(const StepWeights& weights, std::uint32_t leg) {
  // The chance of scoring at step n, up to a factor. It follows |q_n|, which makes scores equal.
  std::vector<double> chance = envelope(weights);
  if (chance.empty()) chance = {1};  // nothing to score, so paths take no step
  const std::size_t size = chance.size();
  const auto scores_again = [&](std::size_t n) { return n + leg < size ? chance[n + leg] : 0.0; };

  StepLaw law;
  law.longer.resize(size);
  double total = 0;
  for (std::size_t n = size; n-- > 0;) {
    // A path that scores at n + leg has scored at n.
    chance[n] = std::max(chance[n], scores_again(n));
    law.longer[n] = total;
    total += chance[n] - scores_again(n);
  }
  for (double& probability : law.longer) law.mean_length += probability /= total;

  law.scores.resize(weights.size() * size);
  for (std::size_t time = 0; time < weights.size(); ++time) {
    for (std::size_t n = 0; n < std::min(size, weights[time].size()); ++n) {
      if (chance[n] > 0) law.scores[time * size + n] = weights[time][n] / chance[n] * total;
    }
  }
  return law;
}

}  // namespace fracwalk
