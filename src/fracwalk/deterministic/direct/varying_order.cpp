#include "fracwalk/deterministic/direct/varying_order.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/prices.hpp"
#include "fracwalk/deterministic/direct/contour.hpp"
#include "fracwalk/deterministic/direct/growth.hpp"
#include "fracwalk/special/spectrum.hpp"

namespace fracwalk {
namespace {

constexpr double narrowest_opening = 0.02;

class ContourSolver final : public DirectSolver {
 public:
  ContourSolver(const FieldProblem& problem, Inverse inverse)
      : problem_(problem),
        inverse_(inverse),
        orders_(problem.system.orders),
        highest_(largest_part(orders_, problem.ranks())),
        times_{0, problem.equation.times.size()},
        last_time_(problem.equation.times.back()),
        spectrum_(problem.system, highest_.horizon(last_time_), problem.ranks()),
        solver_(make_shifted_solver<Complex>(problem, spectrum_, inverse)) {
    for (const Term& term : problem.terms) terms_.push_back(&term);
    const double turning = spectrum_.turning(highest_, last_time_);
    opening_ =
        std::clamp(std::atan2(12.0, turning), 2 * narrowest_opening, Contour::widest_opening) /
        problem.widening;
  }

  FieldCost cost() override {
    const bool iterates = solver_->is_iterative();
    const InverseCost each = solver_->cost(0.8 * problem_.digits());
    const double points = Contour(terms_, times_, 0, opening_, false, first_depth()).size();
    const auto terms = double(terms_.size());
    const double values = terms * problem_.bounds.rows * double(times_.last);
    // Factors solve twice, to refine. Levels serve several points.
    const double solves = (iterates ? 1 : 2) * terms * points;
    return {iterates ? "contour-multigrid" : "contour",
            each.analysis_seconds + solves * each.solve_seconds +
                points * (each.shift_seconds / (iterates ? 6 : 1) +
                          price::seconds(price::complex_entry * values)),
            solves, each.bytes + 2 * sizeof(double) * values};
  }

  std::optional<Field> solve(double /*budget*/) override {
    const double shift = rightmost_pole();
    sizes_.assign(terms_.size(), std::vector<double>(times_.last, usual_size));
    Field best = problem_.zero(times_.last, lost);
    double opening = opening_;
    for (double depth = first_depth(); shift < HUGE_VAL && opening >= narrowest_opening;) {
      Field field = invert(Contour(terms_, times_, shift, opening, false, depth));
      const double error = field.relative_error();
      const bool gains = error < best.relative_error() / 2;
      if (gains) best = std::move(field);
      const bool is_enough = problem_.tolerance > 0
                                 ? max_magnitude(best.errors) <= problem_.tolerance
                                 : best.is_accurate();
      if (is_enough || solver_->has_stalled()) break;
      if (std::exchange(depth, negligible_log) < negligible_log) continue;
      if (best.is_accurate() || (!gains && error < 1e-3)) break;
      opening /= 2;
    }
    best.strategy = cost().strategy;
    best.steps = solver_->steps();
    best.has_stalled = solver_->has_stalled();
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

  /// With factors and no tolerance, all the digits cost little more than nine.
  [[nodiscard]] double first_depth() const {
    if (problem_.tolerance == 0 && !solver_->is_iterative()) return negligible_log;
    return std::min(negligible_log, std::log(10.0) * problem_.digits() + 11);
  }

  /// A bound: no pole lies right of an s at which diag(s^α) − A has a dominant diagonal or a
  /// positive definite symmetric part. Infinite where the solution may overflow.
  [[nodiscard]] double rightmost_pole() const {
    const double overflow = highest_(std::log(lost) / last_time_);
    const bool goes_by_sums = solver_->is_iterative() &&
                              grows_by_row_sums(problem_, spectrum_, solver_->row_sums(), overflow);
    const double bound = goes_by_sums ? spectrum_.likely_growth : spectrum_.growth_bound;
    for (double growth = 0.25; growth < std::log(lost); growth += std::min(growth, 4.0)) {
      const std::vector<double> shifts = powers_of(growth / last_time_);
      const double least = problem_.ranks().min(*std::min_element(shifts.begin(), shifts.end()));
      if (least >= bound) return growth / last_time_;
      problem_.poll(0);
      if (is_proved_definite(problem_, spectrum_, inverse_, shifts)) return growth / last_time_;
    }
    return HUGE_VAL;
  }

  /// For a transform of about this size. Far points count for less, and are solved more loosely.
  [[nodiscard]] double tolerance_of(std::size_t term, const std::vector<Inversion::Weight>& weights,
                                    double points, double size) const {
    if (!solver_->is_iterative()) return 0;
    const double share = problem_.tolerance > 0 ? 0.6 : 0.6 / double(terms_.size());
    double tolerance = 0.05;
    for (std::size_t time = 0; time < weights.size(); ++time) {
      const double allowed = problem_.allowed_error(*terms_[term], time, sizes_[term][time]);
      const double gain = points * weights[time].magnitude * size;
      if (gain > 0) tolerance = std::min(tolerance, share * allowed / gain);
    }
    return tolerance;
  }

  Field invert(const Contour& contour) {
    const Communicator& ranks = problem_.ranks();
    const double alpha = problem_.equation.alpha;
    std::vector<Inversion> sums;
    sums.reserve(terms_.size());
    for (const Term* term : terms_)
      sums.emplace_back(contour, *term, times_, problem_.rows(), ranks);
    // A point's transform is about as large as the one before.
    std::vector<double> transform_sizes(terms_.size(), std::pow(contour.point(0).real(), -alpha));
    for (std::size_t point = 0; double(point) < contour.size(); ++point) {
      problem_.poll(double(point) / contour.size());
      const std::vector<Complex> shifts = powers_of(contour.point(point));
      if (!solver_->set_shifts(shifts)) return problem_.zero(times_.last, lost);
      const Complex common = std::pow(contour.point(point), -alpha);
      for (std::size_t k = 0; k < terms_.size(); ++k) {
        // The start enters as s^(α_i − 1) u_i, and Inversion brings s^(α − 1).
        std::vector<Complex> load(terms_[k]->shape.begin(), terms_[k]->shape.end());
        for (std::size_t i = 0; !terms_[k]->is_source && i < load.size(); ++i) {
          load[i] *= shifts[i] * common;
        }
        const std::vector<Complex> transform = solver_->solve(
            load, tolerance_of(k, sums[k].weights(point), contour.size(), transform_sizes[k]));
        if (solver_->has_stalled()) return problem_.zero(times_.last, lost);
        transform_sizes[k] = largest_part(transform, ranks);
        const double cancellation = has_both_signs(terms_[k]->shape, ranks)
                                        ? solver_->cancellation_noise(load, transform)
                                        : 0;
        sums[k].add(point, transform, solver_->noise() + cancellation);
      }
    }
    Field field = problem_.zero(times_.last);
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      const Field part = std::move(sums[k]).field();
      sizes_[k] = part.sizes();
      field.add(part, *terms_[k]);
    }
    return field;
  }

  const FieldProblem& problem_;
  Inverse inverse_;
  const std::vector<double>& orders_;
  LaplaceSymbol highest_;
  std::vector<const Term*> terms_;
  TimeRange times_;
  double last_time_;
  Spectrum spectrum_;
  std::unique_ptr<ShiftedSolver<Complex>> solver_;
  double opening_ = 0;
  /// By term and time, the largest entry: a guess, and then as the last contour gave it.
  std::vector<std::vector<double>> sizes_;
};

}  // namespace

std::unique_ptr<DirectSolver> make_contour_solver(const FieldProblem& problem, Inverse inverse) {
  return std::make_unique<ContourSolver>(problem, inverse);
}

}  // namespace fracwalk
