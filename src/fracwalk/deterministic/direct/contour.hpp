// The terms of a solution, from their Laplace transforms on a hyperbola.
#pragma once

#include <vector>

#include "fracwalk/deterministic/field.hpp"
#include "fracwalk/special/hyperbola.hpp"

namespace fracwalk {

/// Times of a problem, counted from 0: [first, last).
struct TimeRange {
  std::size_t first;
  std::size_t last;
};

/// For the lags that these terms have at these times.
class Contour : public Hyperbola {
 public:
  Contour(const std::vector<const Term*>& terms, TimeRange times, double shift, double opening,
          bool is_doubled = false, double depth = negligible_log);
};

/// Adds up one term at some times, from (φ(s) − A)⁻¹ shape at each point s of a contour.
class Inversion {
 public:
  /// Keeps references. The `ranks` share the rows, and the calls are collective.
  Inversion(const Contour& contour, const Term& term, TimeRange times, std::size_t rows,
            const Communicator& ranks = {});

  /// What the transform at a point is multiplied by, for one time.
  struct Weight {
    Complex value = 0;
    double magnitude = 0;  ///< The sum of those of its terms.
    double rounding = 0;
  };
  /// By time.
  [[nodiscard]] std::vector<Weight> weights(std::size_t point) const;

  /// `noise` is the transform's error, as a share of its largest entry.
  void add(std::size_t point, const std::vector<Complex>& transform, double noise);

  /// With the errors of the rule and of rounding.
  [[nodiscard]] Field field() &&;

 private:
  const Contour& contour_;
  const Term& term_;
  TimeRange times_;
  Field sum_;
  /// With alternating signs, which gives the error of the rule on every other point.
  std::vector<std::vector<double>> alternating_;
  std::vector<double> magnitudes_;
  std::vector<double> divisors_;  ///< By lag.
};

}  // namespace fracwalk
