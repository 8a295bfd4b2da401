#include "fracwalk/walk/choose/choose_exact_steps.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/prices.hpp"

namespace fracwalk {
namespace {

/// Every rank takes the steps, however many share the paths.
constexpr double longest_steps_ns = 1e9;
/// The errors must stay far above those of the exact part, which they leave out.
constexpr double least_walked_share = 1e-3;
/// A smaller system is walked in a moment, and is mostly there to try the walk.
constexpr Ordinal least_nodes = 1000;
/// Copying the rows that the steps need takes as long as this many of them.
constexpr double steps_a_copy = 8;

/// The share of Σ |q_n| that is left after 0, 1, … steps, for as long as that is enough.
std::vector<double> walked_shares(const std::vector<double>& q) {
  const double total = WeightRun{q.data(), q.size(), true}.sum();
  std::vector<double> shares{1};
  for (std::size_t n = 1; total > 0 && n < q.size() && n <= max_exact_steps; ++n) {
    const double share = shares.back() - std::abs(q[n]) / total;
    if (share <= least_walked_share) break;
    shares.push_back(share);
  }
  return shares;
}

}  // namespace

FirstSteps choose_exact_steps(const Queue& queue, const WalkProblem& problem, const Series& series,
                              std::size_t term, const Norms& start, double walk_ns,
                              bool has_tolerance) {
  if (problem.nodes() < least_nodes) return {};
  const auto budget_ns = [&](double variance) {
    return std::min((has_tolerance ? variance : 1) * walk_ns / 8, longest_steps_ns);
  };
  const std::vector<double> shares = walked_shares(series.weights[term].back());
  const auto most = std::uint32_t(shares.size() - 1);

  // Even a vector that is nowhere zero can go this far, if that takes much off the paths.
  const double dense_ns =
      price::sparse_product * double(problem.system.nnz() + problem.nodes() * problem.times.size());
  std::uint32_t sure = 0;
  while (sure < most && (sure + 1 + steps_a_copy) * dense_ns <= budget_ns(shares[sure + 1])) ++sure;
  const bool is_wide = start.width() > 1e-3 * problem.nodes();
  if (most == 0 || (sure == 0 && is_wide)) return {};
  if (shares[sure] > 0.8) sure = 0;

  // A field's worst cell gains little from a smoother vector.
  const double smoothing_power = problem.full_vector() ? 0 : 0.25;
  ExactSum sum(queue, problem, series, term);
  FirstSteps best;
  double least_variance = 1;
  for (std::uint32_t steps = 1;; steps = std::min(2 * steps, steps < sure ? sure : most)) {
    sum.advance_to(steps);
    // A score's size goes with the q_n that are left, and with the roughness of the vector.
    const Norms last = sum.norms();
    const double variance = shares[steps] * last.squares / start.squares;
    if (!(variance < 100 && shares[steps] * last.sum / start.sum > least_walked_share)) return best;
    const bool gains = variance < 0.9 * least_variance;
    if (gains) {
      best = sum.so_far();
      least_variance = variance;
    }
    const double doubled_ns = sum.nanoseconds() + 2.0 * steps * sum.step_ns();
    const bool affords =
        doubled_ns <= budget_ns(shares[steps] * std::pow(variance, smoothing_power));
    if (steps == most || (steps >= sure && !(gains && affords))) return best;
  }
}

}  // namespace fracwalk
