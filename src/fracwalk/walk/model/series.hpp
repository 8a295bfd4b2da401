// The solution as Σ_n q_n Pⁿ u, split into first terms that are summed exactly and a rest that is
// walked (docs/method.md, "The stride walk" and "The exact first steps").
#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "fracwalk/special/expansion.hpp"
#include "fracwalk/walk/model/head.hpp"
#include "fracwalk/walk/model/walk_problem.hpp"
#include "fracwalk/walk/plan.hpp"

namespace fracwalk {

/// The least Λ for which P has no negative diagonal entry. Without a diagonal any rate serves.
double least_rate(const WalkProblem& problem);

/// How many q_n there are for this Λ.
double weight_count(const WalkProblem& problem, double rate);

class Series {
 public:
  Series(const WalkProblem& problem, double rate);

  [[nodiscard]] double rate() const { return rate_; }
  /// Turned as the problem's matrix is.
  [[nodiscard]] const Matrix& p() const { return p_; }
  [[nodiscard]] const StepWeights& weights(std::size_t term);

  [[nodiscard]] const Head& head(std::size_t term, std::uint32_t steps);

  /// The q_n that the plan leaves to the paths, which begin at the end of the head.
  [[nodiscard]] StepWeights walked_weights(const Plan& plan, std::size_t term);
  [[nodiscard]] std::vector<double> walked_shape(const Plan& plan, std::size_t term);
  [[nodiscard]] std::vector<SampledTerm> sampled_terms(const Plan& plan);
  /// The steps that paths take before any of those q_n is other than 0.
  [[nodiscard]] std::uint32_t lead(const Plan& plan);
  /// What the plan sums exactly, by time and then output.
  [[nodiscard]] std::vector<double> exact_part(const Plan& plan);

 private:
  const WalkProblem& problem_;
  double rate_;
  Matrix p_;
  Ellipse circle_;  ///< Whose expansion gives the q_n at t = 1.
  std::vector<StepWeights> weights_;
  Matrix p_turned_back_;
  std::map<std::pair<std::size_t, std::uint32_t>, Head> heads_;
};

}  // namespace fracwalk
