#include "fracwalk/walk/tables/variance_growth.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "fracwalk/special/expansion.hpp"

namespace fracwalk {
namespace {

constexpr double least_effective_paths = 200;

/// The share of the mean that a run of 10^decade paths can ignore.
double ignored_share(std::size_t decade) { return 0.3 * std::pow(10, -0.5 * double(decade)); }

/// Whether so many steps could raise a squared weight by a tenth. Rounding in a file often lifts a
/// row sum just above 1, and a prediction is not free.
bool can_grow(double largest_gain, double steps) {
  return largest_gain > 1 && std::pow(largest_gain, 2 * std::max(1.0, steps)) > 1.1;
}

/// A long law is smooth, and is summed in groups of this many lengths.
std::size_t group_size(const PathLaw& law) { return 1 + law.lengths.size() / 20'000; }

std::vector<double> group_chances(const PathLaw& law) {
  const std::size_t group = group_size(law);
  std::vector<double> chances((law.lengths.size() + group - 1) / group);
  double total = 0;
  for (std::size_t n = 0; n < law.lengths.size(); ++n) {
    chances[n / group] += std::abs(law.lengths[n]);
    total += std::abs(law.lengths[n]);
  }
  for (double& chance : chances) chance /= total;
  return chances;
}

}  // namespace

VarianceGrowth::VarianceGrowth(const Queue& queue, const PathLaw& law,
                               const std::vector<double>& start_chances, bool takes_worst)
    : largest_gain_(law.stepping.largest_gain) {
  for (const Stepping& leftover : law.leftovers) {
    largest_gain_ = std::max(largest_gain_, leftover.largest_gain);
  }
  const bool keeps_growing =
      can_grow(law.stepping.largest_gain, double(law.lengths.size()) * law.steps_a_length);
  if (!keeps_growing && !can_grow(largest_gain_, double(law.leftovers.size()))) return;

  const std::vector<double> chances = group_chances(law);
  const double steps_a_group = double(group_size(law)) * law.steps_a_length;
  std::size_t usual = 0;
  for (double sum = 0; usual + 1 < chances.size() && (sum += chances[usual]) < 0.9999;) ++usual;
  WeightHistory history(queue, law.stepping, law.leftovers, start_chances, takes_worst,
                        double(usual) * steps_a_group);
  if (!keeps_growing) {
    log_growth_.fill(std::max(0.0, history.after(0).square));
    return;
  }
  const auto logs_at = [&](std::size_t group) {
    return history.after(double(group) * steps_a_group);
  };
  // The size of the mean weights of the paths from each length on. That is their probability,
  // unless the solution grows or is absorbed.
  std::vector<double> tails(chances.size() + 1);
  for (std::size_t n = chances.size(); n-- > 0;) {
    tails[n] = tails[n + 1] + chances[n] * std::exp(logs_at(n).mean);
  }
  survival_ = std::clamp(tails.front(), 1e-100, 1.0);
  double mean_square = 0;
  std::size_t n = 0;
  for (std::size_t decade = 0; decade < log_growth_.size(); ++decade) {
    for (; tails[n] > survival_ * ignored_share(decade); ++n) {
      mean_square += chances[n] * std::exp(logs_at(n).square);
    }
    log_growth_[decade] = std::log(std::max(1.0, mean_square / survival_));
  }
}

double VarianceGrowth::at(std::uint64_t paths) const {
  const double decades = std::log10(double(std::clamp<std::uint64_t>(paths, 1, max_paths)));
  const std::size_t below = std::min(std::size_t(decades), log_growth_.size() - 2);
  const double share = decades - double(below);
  return std::exp((1 - share) * log_growth_[below] + share * log_growth_[below + 1]);
}

bool VarianceGrowth::is_hopeless(std::uint64_t paths) const {
  const double growth = at(paths);
  return growth > harmless_growth && double(paths) * survival_ < least_effective_paths * growth;
}

double VarianceGrowth::paths_needed(std::uint64_t paths) const {
  while (paths <= max_paths && is_hopeless(paths)) paths *= 2;
  return paths <= max_paths ? double(paths) : std::numeric_limits<double>::infinity();
}

std::uint64_t VarianceGrowth::paths_trusted(std::uint64_t paths) const {
  while (paths > 0 && is_hopeless(paths)) paths /= 2;
  return paths;
}

VarianceGrowth predict_growth(const WalkProblem& problem, const JumpProcess& process,
                              WalkKind walk) {
  // Nodes far faster than those that paths meet are slowed, or they would set the cost.
  const double horizon = problem.horizon();
  const double fastest = max_magnitude(to_host(process.rates));
  const double rate = std::min(fastest, std::max(200.0, 4 * process.mean_jumps) / horizon);
  const Stepping stepping = jumps_of(problem.queue, process, rate, walk);
  if (!can_grow(stepping.largest_gain, std::min(30 * (1 + fastest * horizon), max_mean_steps))) {
    return {};
  }
  // The law of a very long walk is that of a shorter one, stretched.
  const double steps = rate * horizon;
  const std::vector<double> lengths =
      expand(MittagLeffler(problem.alpha), {0, std::min(steps, 2000.0), 0}, 1e-10);
  return {problem.queue,
          {stepping, lengths, std::max(1.0, steps / 2000)},
          start_chances(problem, sample_whole(problem)),
          !problem.full_vector()};
}

}  // namespace fracwalk
