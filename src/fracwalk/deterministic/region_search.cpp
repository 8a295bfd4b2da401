#include "fracwalk/deterministic/region_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/deterministic/series.hpp"
#include "fracwalk/deterministic/uniformization.hpp"

namespace fracwalk {
namespace {

/// The ellipse about the segment that holds the spectrum of drift and diffusion.
Ellipse drift_ellipse(const FieldProblem& problem) {
  const double half_width = spectral_segment(problem).half_width;
  const double aspect = std::min(1.0, 1.05 * std::sqrt(problem.spectrum().drift_rate / half_width));
  return {0, half_width, (1 - aspect) / (1 + aspect)};
}

/// Tries ever rounder and larger regions until one keeps enough digits. A region that misses the
/// spectrum shows that within a few products, so no test of symmetry is needed.
class RegionSearch {
 public:
  RegionSearch(const FieldProblem& problem, const Term& term,
               const std::function<bool(double)>& is_too_long)
      : problem_(problem), term_(term), is_too_long_(is_too_long) {}

  Field run(const Ellipse& segment) && {
    attempt(segment);
    if (!is_over()) leave_segment(segment);
    if (best_.values.empty()) best_ = problem_.zero(term_.shares.size(), lost);
    best_.steps = products_;
    return std::move(best_);
  }

 private:
  void leave_segment(const Ellipse& segment) {
    // Uniformization is sure to keep its digits, so a trial must be far shorter to go before it.
    const double sure_seconds = uniformization_seconds(problem_, term_);
    const Ellipse fitted = drift_ellipse(problem_);
    const auto trial = [&](const Ellipse& ellipse) {
      if (series_seconds(problem_, term_, ellipse) < sure_seconds / 4) attempt(ellipse);
    };
    if (fitted.flatness < 1 && fitted.flatness > 0) trial(fitted);
    if (fitted.flatness > 0.9 || fitted.flatness == 0) trial({0, segment.half_width, 0.9});
    if (!problem_.bounds.is_metzler) return try_circles(segment);
    if (!is_over() && is_worth(series_terms(term_, {0, segment.half_width, 0})) &&
        !is_too_long_(sure_seconds)) {
      keep_better(sum_by_uniformization(problem_, term_, is_too_long_));
    }
  }

  void try_circles(const Ellipse& segment) {
    for (const double stretch : {1, 4, 16}) {
      // A solution that grows or dies away needs the circle to end where the spectrum does.
      Ellipse circle{0, stretch * segment.half_width, 0};
      for (int shifts = 0; shifts < 3; ++shifts) {
        const double shift = circle.half_width * (attempt(circle) - 1);
        if (std::abs(shift) * problem_.horizon() < 0.1) break;
        circle = {circle.right + shift, circle.half_width + shift, 0};
      }
    }
  }

  /// No other region does better than the products' own rounding.
  [[nodiscard]] bool is_over() const {
    const double rounding = series_rounding(spectral_segment(problem_), problem_.horizon());
    return is_within_tolerance_ ||
           best_error_ <= std::min(std::max(best_.accuracy() / 2, 2 * rounding), 1e-3);
  }

  /// A sum that has digits, but too few, does not justify a far longer one.
  [[nodiscard]] bool is_worth(double terms) const {
    return terms <= max_expansion_terms &&
           (best_error_ >= 1e-3 || terms <= std::max(1e5, 10 * double(products_)));
  }

  /// Returns the growth of the vectors.
  double attempt(const Ellipse& ellipse) {
    if (is_over()) return 1;
    const double terms = series_terms(term_, ellipse);
    if (!is_worth(terms) || is_too_long_(series_seconds(problem_, term_, ellipse))) return 1;
    problem_.require_room(
        sizeof(double) * (2 * terms + 4 * problem_.bounds.rows) * double(term_.shares.size()),
        "Ask for fewer or shorter times.");
    SeriesSum sum = sum_series(problem_, term_, ellipse);
    keep_better(std::move(sum.field));
    return sum.growth;
  }

  void keep_better(Field field) {
    products_ += field.steps;
    if (field.values.empty()) return;
    const double error = field.relative_error();
    // Where neither has a digit, the smaller error says more.
    const bool is_better =
        best_.values.empty() ||
        (std::min(error, best_error_) < 1 ? error < best_error_
                                          : field.errors.back() < best_.errors.back());
    if (!is_better) return;
    best_ = std::move(field);
    best_error_ = error;
    is_within_tolerance_ = problem_.tolerance > 0 && problem_.shortfall(best_, term_, 0) <= 1;
  }

  const FieldProblem& problem_;
  const Term& term_;
  const std::function<bool(double)>& is_too_long_;
  Field best_;
  double best_error_ = HUGE_VAL;
  bool is_within_tolerance_ = false;
  std::uint64_t products_ = 0;
};

}  // namespace

Ellipse spectral_segment(const FieldProblem& problem) {
  const double width = problem.bounds.width;
  return {0, problem.widening * std::max(width / 2, std::numeric_limits<double>::min()), 1};
}

double drift_series_seconds(const FieldProblem& problem) {
  double seconds = 0;
  for (const Term& term : problem.terms) {
    seconds += std::min(series_seconds(problem, term, drift_ellipse(problem)),
                        uniformization_seconds(problem, term));
  }
  return seconds;
}

Field solve_by_series(const FieldProblem& problem, const std::function<bool(double)>& is_too_long) {
  const Ellipse segment = spectral_segment(problem);
  Field field = problem.zero(problem.equation.times.size());
  field.strategy = "chebyshev";
  for (const Term& term : problem.terms) {
    const Field part = RegionSearch(problem, term, is_too_long).run(segment);
    field.add(part, term);
    if (part.strategy != "chebyshev" && !part.strategy.empty()) field.strategy = part.strategy;
  }
  return field;
}

}  // namespace fracwalk
