#include "fracwalk/walk/tables/step_law.hpp"

#include <algorithm>
#include <cmath>

namespace fracwalk {

double WeightRun::sum() const {
  double total = 0;
  for (std::size_t n = skips_first ? 1 : 0; n < size; ++n) total += std::abs(first[n]);
  return total;
}

std::size_t size_of(const StepWeights& weights) {
  std::size_t size = 0;
  for (const WeightRun& q : weights) size = std::max(size, q.size);
  return size;
}

void raise_to_envelope(const StepWeights& weights, double* largest) {
  for (const WeightRun& q : weights) {
    const double total = q.sum();
    for (std::size_t n = q.skips_first ? 1 : 0; total > 0 && n < q.size; ++n) {
      largest[n] = std::max(largest[n], std::abs(q.first[n]) / total);
    }
  }
}

StepLaw write_step_law(const StepWeights& weights, std::uint32_t gap, std::size_t size,
                       double* longer, double* scores) {
  // The chance of scoring at step n, up to a factor. It follows |q_n|, which makes scores equal. It
  // stands in the place of the first time's scores, which are written last.
  double* chance = scores;
  raise_to_envelope(weights, chance);
  const std::size_t used = size_of(weights);
  double total = 0;
  double moment = 0;
  for (std::size_t n = used; n-- > 0;) {
    // A path that scores at n + gap has scored at n.
    const double again = n + gap < used ? chance[n + gap] : 0;
    chance[n] = std::max(chance[n], again);
    moment += longer[n] = total;
    total += chance[n] - again;
  }
  StepLaw law{0, std::vector<double>(weights.size()), std::vector<double>(weights.size())};
  if (total == 0) return law;  // Nothing to score, so paths take no step.
  law.mean_length = moment / total;
  for (std::size_t n = 0; n < used; ++n) longer[n] /= total;

  for (std::size_t time = weights.size(); time-- > 0;) {
    const WeightRun q = weights[time];
    double* own = scores + time * size;
    double largest = 0;
    double sum = 0;
    for (std::size_t n = 0; n < q.size; ++n) {
      own[n] = chance[n] > 0 ? q[n] / chance[n] * total : 0;
      largest = std::max(largest, std::abs(own[n]));
      sum += std::abs(q[n]);
    }
    std::fill(own + q.size, own + used, 0.0);
    law.largest_score[time] = largest;
    law.weight_sum[time] = sum;
  }
  return law;
}

}  // namespace fracwalk
