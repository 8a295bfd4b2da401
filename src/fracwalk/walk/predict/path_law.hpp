// The steps of a walk and the law of their number, as far as its weights depend on them.
#pragma once

#include <optional>
#include <vector>

#include "fracwalk/walk/model/series.hpp"
#include "fracwalk/walk/predict/mean_weights.hpp"
#include "fracwalk/walk/tables/leaps.hpp"

namespace fracwalk {

/// A path takes each of `leftovers` with probability ½, and then N × `steps_a_length` steps.
struct PathLaw {
  Stepping stepping;
  std::vector<double> lengths;  ///< The law of N, up to a factor.
  double steps_a_length = 1;
  std::vector<Stepping> leftovers = {};

  [[nodiscard]] double largest_gain() const;
  /// Whether a squared weight could rise by a tenth: in the steps, or in them or the leftovers.
  [[nodiscard]] bool keeps_growing() const;
  [[nodiscard]] bool can_grow() const;
  /// A long law is smooth, and is summed in groups of lengths.
  [[nodiscard]] std::vector<double> group_chances() const;
  [[nodiscard]] double steps_a_group() const;
};

/// For the walks that jump, about so many times a path. Nothing where their weights cannot grow.
std::optional<PathLaw> law_of_jumps(const Queue& queue, const WalkProblem& problem,
                                    double mean_jumps);

/// The same for the leap walk. The leaps must outlive it.
std::optional<PathLaw> law_of_leaps(const Queue& queue, const Series& series, const Plan& plan,
                                    const Leaps& leaps);

}  // namespace fracwalk
