#include "fracwalk/walk/predict/path_law.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/special/expansion.hpp"
#include "fracwalk/walk/builder/build_leaps.hpp"
#include "fracwalk/walk/model/jump_process.hpp"

namespace fracwalk {
namespace {

/// Whether so many steps could raise a squared weight by a tenth. Rounding in a file often lifts a
/// row sum just above 1, and a prediction is not free.
bool steps_can_grow(double largest_gain, double steps) {
  return largest_gain > 1 && std::pow(largest_gain, 2 * std::max(1.0, steps)) > 1.1;
}

std::size_t group_size(const PathLaw& law) { return 1 + law.lengths.size() / 20'000; }

}  // namespace

double PathLaw::largest_gain() const {
  double largest = stepping.largest_gain;
  for (const Stepping& leftover : leftovers) largest = std::max(largest, leftover.largest_gain);
  return largest;
}

bool PathLaw::keeps_growing() const {
  return steps_can_grow(stepping.largest_gain, double(lengths.size()) * steps_a_length);
}

bool PathLaw::can_grow() const {
  return keeps_growing() || steps_can_grow(largest_gain(), double(leftovers.size()));
}

std::vector<double> PathLaw::group_chances() const {
  const std::size_t group = group_size(*this);
  std::vector<double> chances((lengths.size() + group - 1) / group);
  double total = 0;
  for (std::size_t n = 0; n < lengths.size(); ++n) {
    chances[n / group] += std::abs(lengths[n]);
    total += std::abs(lengths[n]);
  }
  for (double& chance : chances) chance /= total;
  return chances;
}

double PathLaw::steps_a_group() const { return double(group_size(*this)) * steps_a_length; }

std::optional<PathLaw> law_of_jumps(const Queue& queue, const WalkProblem& problem,
                                    double mean_jumps) {
  if (problem.rows.excess <= 0) return std::nullopt;
  // Nodes far faster than those that paths meet are slowed, or they would set the cost.
  const double horizon = problem.horizon();
  const double fastest =
      std::max(problem.rows.lacks_rate ? problem.rows.largest_sum : problem.rows.fastest,
               problem.least_jump_rate);
  const double rate = std::min(fastest, std::max(200.0, 4 * mean_jumps) / horizon);
  const Stepping stepping = jumps_of(queue, jump_rows(problem), rate, problem.is_classic);
  if (!steps_can_grow(stepping.largest_gain,
                      std::min(30 * (1 + fastest * horizon), max_mean_steps))) {
    return std::nullopt;
  }
  // The law of a very long walk is that of a shorter one, stretched.
  const double steps = rate * horizon;
  return PathLaw{stepping,
                 expand(MittagLeffler(problem.alpha), {0, std::min(steps, 2000.0), 0}, 1e-10),
                 std::max(1.0, steps / 2000)};
}

std::optional<PathLaw> law_of_leaps(const Queue& queue, const Series& series, const Plan& plan,
                                    const Leaps& leaps) {
  const Vector gains = leaps.table.gains;
  const auto gain_of = KOKKOS_LAMBDA(Index k) { return gains(k); };
  if (queue.max_of("weights::gain", Index(gains.size()), gain_of) <= 1) return std::nullopt;

  // One complete power carries the weights about. A shared row is built once but applied at every
  // node, so where rows are shared a low one does.
  const std::vector<Power>& powers = leaps.powers;
  std::vector<Stepping> lower;
  for (std::uint32_t power = 0; power < powers.size() && powers[power].is_complete(); ++power) {
    Stepping own = leaps_of(queue, leaps.table, power, power);
    if (power > 0 && own.moves > 5e7 + bytes_of(queue, leaps) / 3) break;
    lower.push_back(std::move(own));
  }
  const auto carrier = std::uint32_t(lower.size() - 1);
  std::uint32_t top = carrier;
  while (top + 1 < powers.size() && powers[top + 1].steps <= plan.score_gap) ++top;
  PathLaw law{top > carrier ? leaps_of(queue, leaps.table, carrier, top) : lower.back(),
              {},
              1.0 / powers[carrier].steps,
              {lower.begin(), lower.end() - 1}};
  for (std::size_t term = 0; term < series.weights.size(); ++term) {
    const StepWeights weights = series.walked(plan, term);
    law.lengths.resize(std::max(law.lengths.size(), size_of(weights)));
    raise_to_envelope(weights, law.lengths.data());
  }
  return law;
}

}  // namespace fracwalk
