#include "fracwalk/walk/predict/variance_growth.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace fracwalk {
namespace {

constexpr double least_effective_paths = 200;
constexpr double largest_log = 230;

/// The share of the mean that a run of 10^decade paths can ignore.
double ignored_share(std::size_t decade) { return 0.3 * std::pow(10, -0.5 * double(decade)); }

NodeMeans at_the_end(const Queue& queue, Index nodes) {
  return queue.array_of<WeightMeans>(
      "growth::end", nodes + 1, KOKKOS_LAMBDA(Index node) {
        if (node == nodes) return WeightMeans{};
        return WeightMeans{1, to_uniform(scramble(node + golden_step)) - 0.5, 1};
      });
}

/// Over the starts. `+=` joins two.
struct StartMeans {
  double weight = 0;
  double square = 0;
  double worst_square = 0;

  KOKKOS_INLINE_FUNCTION StartMeans& operator+=(const StartMeans& other) {
    return *this = {weight + other.weight, square + other.square,
                    larger(worst_square, other.worst_square)};
  }
};

StartMeans over_starts(const Queue& queue, const NodeMeans& means, const Vector& chances) {
  return queue.sum_of<StartMeans>(
      "growth::means", Index(chances.size()), KOKKOS_LAMBDA(Index i) {
        if (chances(i) == 0) return StartMeans{};
        const WeightMeans own = means(i);
        return StartMeans{chances(i) * larger(std::fabs(own.weight), std::fabs(own.signed_weight)),
                          chances(i) * own.square, own.square};
      });
}

/// The logarithms of the mean weight's size and of its mean square, after any number of steps.
/// Where the steps would cost too much, they go on at the rates they have reached.
class WeightHistory {
 public:
  struct Logs {
    double mean;
    double square;
  };

  /// Few paths take more than `usual_steps`.
  WeightHistory(const Queue& queue, const PathLaw& law, const Vector& chances, bool takes_worst,
                double usual_steps)
      : queue_(queue),
        chances_(chances),
        takes_worst_(takes_worst),
        means_(queue, law.stepping, law.leftovers, at_the_end(queue, Index(chances.size()))) {
    const double work = law.stepping.moves + double(chances.size()) + 5000;
    affordable_ = std::size_t(
        std::max(2e7 / work, std::min(std::clamp(1e9 / work, 8.0, 40.0), usual_steps + 3)));
    record();
  }

  /// At most those of 1e100.
  Logs after(double steps) {
    while (double(logs_.size()) < steps + 2 && logs_.size() < affordable_ &&
           std::abs(logs_.back().square) < largest_log) {
      means_.step();
      record();
    }
    const std::size_t last = logs_.size() - 1;
    const auto at = [&](double Logs::*log) {
      if (steps <= double(last)) return std::min(logs_[std::size_t(steps)].*log, largest_log);
      // Over two steps, since a walk on a grid alternates between two sets of nodes.
      const double rate = last < 2 ? 0 : (logs_[last].*log - logs_[last - 2].*log) / 2;
      return std::min(logs_[last].*log + rate * (steps - double(last)), largest_log);
    };
    return {at(&Logs::mean), at(&Logs::square)};
  }

 private:
  void record() {
    const StartMeans now = over_starts(queue_, means_.now(), chances_);
    const double square = takes_worst_ ? now.worst_square : now.square;
    logs_.push_back({std::log(std::max(now.weight, 1e-300)), std::log(std::max(square, 1e-300))});
  }

  const Queue& queue_;
  Vector chances_;
  bool takes_worst_;
  MeanWeights means_;
  std::size_t affordable_ = 0;
  std::vector<Logs> logs_;
};

}  // namespace

VarianceGrowth::VarianceGrowth(const Queue& queue, const PathLaw& law, const Vector& start_chances,
                               bool takes_worst)
    : largest_gain_(law.largest_gain()) {
  if (!law.can_grow()) return;
  const std::vector<double> chances = law.group_chances();
  const double steps_a_group = law.steps_a_group();
  std::size_t usual = 0;
  for (double sum = 0; usual + 1 < chances.size() && (sum += chances[usual]) < 0.9999;) ++usual;
  WeightHistory history(queue, law, start_chances, takes_worst, double(usual) * steps_a_group);
  if (!law.keeps_growing()) {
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

VarianceGrowth predict_growth(const Queue& queue, const WalkProblem& problem,
                              const std::optional<PathLaw>& law, const HostMatrix& starts,
                              const Numbering& numbering) {
  if (!law) return {};
  const std::vector<Ordinal> places = to_host(numbering.place);
  std::vector<double> chances(problem.nodes());
  for (Offset k = 0; k < starts.value.size(); ++k) {
    const Ordinal node = starts.column[k];
    chances[places.empty() ? node : places[node]] += std::abs(starts.value[k]) / starts.rows;
  }
  return {queue, *law, to_device("fracwalk::growth::starts", chances), !problem.is_forward};
}

}  // namespace fracwalk
