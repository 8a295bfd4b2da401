#include "fracwalk/deterministic/direct/varying_order.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/prices.hpp"
#include "fracwalk/deterministic/direct/contour.hpp"
#include "fracwalk/deterministic/direct/resolvent.hpp"
#include "fracwalk/special/spectrum.hpp"

namespace fracwalk {
namespace {

constexpr double narrowest_opening = 0.02;

class ContourSolver final : public DirectSolver {
 public:
  explicit ContourSolver(const FieldProblem& problem)
      : problem_(problem),
        orders_(problem.system.orders),
        times_{0, problem.equation.times.size()},
        last_time_(problem.equation.times.back()),
        spectrum_(problem.system, std::pow(last_time_, max_magnitude(orders_))),
        resolvent_(problem.system, spectrum_.is_symmetric, lu_factors<Complex>(problem.system)) {
    for (const Term& term : problem.terms) terms_.push_back(&term);
    const double turning = spectrum_.turning(LaplaceSymbol(max_magnitude(orders_)), last_time_);
    opening_ =
        std::clamp(std::atan2(12.0, turning), 2 * narrowest_opening, Contour::widest_opening) /
        problem.widening;
  }

  FieldCost cost() override {
    const FactorCost factors = resolvent_.cost();
    const double points = Contour(terms_, times_, 0, opening_).size();
    const auto terms = double(terms_.size());
    const double values = terms * double(problem_.rows() * times_.last);
    return {"contour",
            factors.analysis_seconds +
                points * (factors.factor_seconds + 2 * terms * factors.solve_seconds +
                          price::seconds(price::complex_entry * values)),
            2 * terms * points, factors.bytes + 2 * sizeof(double) * values};
  }

  std::optional<Field> solve(double /*budget*/) override {
    const double shift = rightmost_pole();
    Field best = Field::zero(times_.last, problem_.rows(), lost);
    for (double opening = opening_; shift < HUGE_VAL && opening >= narrowest_opening;
         opening /= 2) {
      Field field = invert(Contour(terms_, times_, shift, opening));
      const double error = field.relative_error();
      const bool gains = error < best.relative_error() / 2;
      if (gains) best = std::move(field);
      if (best.is_accurate() || (!gains && error < 1e-3)) break;
    }
    best.strategy = "contour";
    best.steps = resolvent_.solves();
    return best;
  }

 private:
  template <class Scalar>
  [[nodiscard]] std::vector<Scalar> powers_of(Scalar s) const {
    std::vector<Scalar> powers(orders_.size());
    for (std::size_t i = 0; i < powers.size(); ++i) {
      powers[i] = i > 0 && orders_[i] == orders_[i - 1] ? powers[i - 1] : std::pow(s, orders_[i]);
    }
    return powers;
  }

  /// A bound: no pole lies right of an s at which diag(s^α) − A has a dominant diagonal or a
  /// positive definite symmetric part. Infinite where the solution may overflow.
  [[nodiscard]] double rightmost_pole() const {
    std::unique_ptr<Factors<double>> test;
    for (double growth = 0.25; growth < std::log(lost); growth += std::min(growth, 4.0)) {
      const std::vector<double> shifts = powers_of(growth / last_time_);
      const double least = *std::min_element(shifts.begin(), shifts.end());
      if (least >= spectrum_.growth_bound) return growth / last_time_;
      problem_.poll(0);
      if (!test) test = cholesky_factors(problem_.system, spectrum_.is_symmetric);
      if (test->factorise(shifts)) return growth / last_time_;
    }
    return HUGE_VAL;
  }

  Field invert(const Contour& contour) {
    const double alpha = problem_.equation.alpha;
    std::vector<Inversion> sums;
    sums.reserve(terms_.size());
    for (const Term* term : terms_) sums.emplace_back(contour, *term, times_, problem_.rows());
    for (std::size_t point = 0; double(point) < contour.size(); ++point) {
      problem_.poll(double(point) / contour.size());
      const std::vector<Complex> shifts = powers_of(contour.point(point));
      if (!resolvent_.set_shifts(shifts)) return Field::zero(times_.last, problem_.rows(), lost);
      const Complex common = std::pow(contour.point(point), -alpha);
      for (std::size_t k = 0; k < terms_.size(); ++k) {
        // The start enters as s^(α_i − 1) u_i, and Inversion brings s^(α − 1).
        std::vector<Complex> load(terms_[k]->shape.begin(), terms_[k]->shape.end());
        for (std::size_t i = 0; !terms_[k]->is_source && i < load.size(); ++i) {
          load[i] *= shifts[i] * common;
        }
        const std::vector<Complex> transform = resolvent_(load);
        const double cancellation =
            has_both_signs(terms_[k]->shape) ? resolvent_.cancellation_noise(load, transform) : 0;
        sums[k].add(point, transform, resolvent_.noise() + cancellation);
      }
    }
    Field field = Field::zero(times_.last, problem_.rows());
    for (std::size_t k = 0; k < terms_.size(); ++k)
      field.add(std::move(sums[k]).field(), *terms_[k]);
    return field;
  }

  const FieldProblem& problem_;
  const std::vector<double>& orders_;
  std::vector<const Term*> terms_;
  TimeRange times_;
  double last_time_;
  Spectrum spectrum_;
  Resolvent<Complex> resolvent_;
  double opening_ = 0;
};

}  // namespace

std::unique_ptr<DirectSolver> make_contour_solver(const FieldProblem& problem) {
  return std::make_unique<ContourSolver>(problem);
}

}  // namespace fracwalk
