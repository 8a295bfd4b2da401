#include "fracwalk/deterministic/direct/krylov.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/prices.hpp"
#include "fracwalk/deterministic/direct/approximation.hpp"
#include "fracwalk/deterministic/direct/growth.hpp"

namespace fracwalk {
namespace {

constexpr std::size_t largest_dimension = 500;
/// One shift serves the times whose horizons differ by up to this factor. Beyond it the further
/// steps would cost more than another factorisation.
constexpr double widest_span = 50;

/// What the solver throws to itself.
struct OverBudget {};

class KrylovSolver final : public DirectSolver {
 public:
  KrylovSolver(const FieldProblem& problem, Inverse inverse)
      : problem_(problem),
        spectrum_(problem.spectrum()),
        solver_(make_shifted_solver<double>(problem, spectrum_, inverse)),
        // Inexact solves get about a third of the digits, on average.
        solver_cost_(solver_->cost((problem.digits() + 1) / 3)) {
    const std::vector<double>& times = problem.equation.times;
    const auto span = [&](double first, double last) {
      return std::max(problem.symbol.horizon(last) / problem.symbol.horizon(first),
                      std::pow(last / first, std::abs(problem.equation.beta - 1)));
    };
    for (std::size_t time = 0; time < times.size(); ++time) {
      if (groups_.empty() || span(times[groups_.back().first], times[time]) > widest_span) {
        groups_.push_back({time, time});
      }
      ++groups_.back().last;
    }
  }

  FieldCost cost() override {
    const double rows = problem_.bounds.rows;
    const auto times = double(problem_.equation.times.size());
    const double dimension = usual_dimension() * (times > 1 ? 1.5 : 1);
    const double solves = dimension * double(groups_.size() * problem_.terms.size());
    const double passes = 10 + times / 2 + (spectrum_.is_symmetric ? 0 : dimension);
    return {
        solver_->is_iterative() ? "krylov-multigrid" : "krylov",
        solver_cost_.analysis_seconds + double(groups_.size()) * solver_cost_.shift_seconds +
            solves * (solver_cost_.solve_seconds +
                      price::seconds(price::vector_entry * passes * rows + price::projected_solve)),
        solves, solver_cost_.bytes + 2 * sizeof(double) * dimension * rows};
  }

  std::optional<Field> solve(double budget) override {
    seconds_left_ = budget;
    const auto terms = double(problem_.terms.size());
    try {
      const double share = problem_.tolerance > 0 ? 1 : 0.95 / terms;
      Field field = solve_all(share);
      // Terms that cancel need more digits each.
      const double shortfall = problem_.shortfall(field);
      if (terms == 1 || !(shortfall > 1 && shortfall < 100)) return field;
      Field closer = solve_all(share / (2 * shortfall));
      return problem_.shortfall(closer) < shortfall ? closer : field;
    } catch (const OverBudget&) {
      return std::nullopt;
    }
  }

 private:
  /// Each term may have this share of its allowed error.
  Field solve_all(double share) {
    parts_done_ = 0;
    Field field = problem_.zero(problem_.equation.times.size());
    for (const TimeRange times : groups_) {
      const double shift = choose_shift(times);
      for (const Term& term : problem_.terms) {
        field.add(shift > 0 ? converge(term, times, shift, share)
                            : problem_.zero(times.last - times.first, lost),
                  term, times.first);
        ++parts_done_;
      }
    }
    field.strategy = cost().strategy;
    field.steps = solver_->steps();
    field.has_stalled = solver_->has_stalled();
    return field;
  }

  [[nodiscard]] double usual_dimension() const {
    const double alpha = problem_.symbol.highest_order();
    return (8 + 22 * alpha * alpha) * problem_.digits() / 9 +
           std::min(60.0, spectrum_.turning(problem_.symbol, problem_.equation.times.back()));
  }

  /// Gives it to the solver. Returns 0 where the solution would overflow.
  double choose_shift(TimeRange times) {
    const double alpha = problem_.symbol.highest_order();
    const std::vector<double>& all = problem_.equation.times;
    const double time = std::sqrt(all[times.first]) * std::sqrt(all[times.last - 1]);
    // The best shift rises with α, and with the pace at which modes turn.
    const double pace = std::clamp(spectrum_.turning(problem_.symbol, time), 2 + 8 * alpha, 100.0);
    double shift = problem_.widening * problem_.symbol(pace / time);
    for (int trial = 0; trial < 8; ++trial, shift *= 3) {
      problem_.poll(0);
      if (!solver_->set_shifts(std::vector<double>(problem_.rows(), shift))) {
        if (solver_->is_iterative() && problem_.bounds.growth == 0) break;
        continue;
      }
      growth_ = growth_below(problem_, *solver_, shift, all[times.last - 1]);
      if (growth_ < shift) return shift;
    }
    return 0;
  }

  /// How closely inexact solves must be done shows only on the way, so a basis may be begun again.
  Field converge(const Term& term, TimeRange times, double shift, double share) {
    SolveBudget budget(
        share * problem_.allowed_error(term, times.last - 1, usual_size) / usual_size,
        usual_dimension() / 3);
    const double rows = problem_.bounds.rows;
    const double room = 0.9 * problem_.memory_bytes - solver_cost_.bytes;
    const double unknowns = rows * problem_.ranks().size();
    const double most = std::min({double(largest_dimension), 30 + 3 * unknowns, room / 8 / rows});
    double done = parts_done_;
    const auto spend = [&](double seconds) {
      seconds_left_ -= seconds;
      if (seconds_left_ < 0) throw OverBudget{};
      problem_.poll(done / double(groups_.size() * problem_.terms.size()));
    };
    const bool iterates = solver_->is_iterative();
    // A rough solve can give the projection a mode that grows, where the matrix has none.
    const double growth_bound = iterates ? growth_ : spectrum_.growth_bound;
    for (int starts = 1;; ++starts, budget.start_over()) {
      Approximation space(problem_, *solver_,
                          {shift, 0, {}, spectrum_.is_symmetric, {}, growth_bound, spend}, term,
                          times, growth_, share, iterates ? &budget : nullptr);
      for (std::size_t next_test = iterates ? 1 : Approximation::least_dimension;;) {
        if (!space.is_lost()) space.grow();
        if (space.is_lost()) return problem_.zero(times.last - times.first, lost);
        const auto size = double(space.size());
        done = parts_done_ + size / (size + usual_dimension() / 4);
        const double passes = 10 + (spectrum_.is_symmetric ? 0 : 3 * size);
        spend(solver_cost_.solve_seconds + price::seconds(price::vector_entry * passes * rows));
        const bool is_last = space.is_whole() || size >= most;
        if (space.size() < next_test && !is_last) continue;
        next_test += spectrum_.is_symmetric || (iterates && size < 12) ? 1 + next_test / 16
                                                                       : 2 + next_test / 8;

        std::optional<Field> field = space.test(is_last);
        const bool is_enough = field && problem_.shortfall(*field, term, times.first) <= share;
        const bool starts_over =
            !is_enough && starts < 3 && budget.is_overspent() && space.has_a_digit();
        if (problem_.ranks().any(starts_over)) break;
        if (field) return std::move(*field);
      }
    }
  }

  const FieldProblem& problem_;
  const Spectrum& spectrum_;
  std::unique_ptr<ShiftedSolver<double>> solver_;
  InverseCost solver_cost_;
  std::vector<TimeRange> groups_;
  double growth_ = 0;  ///< As `growth_below` gives it, for the present shift.
  double seconds_left_ = 0;
  double parts_done_ = 0;
};

}  // namespace

std::unique_ptr<DirectSolver> make_krylov_solver(const FieldProblem& problem, Inverse inverse) {
  return std::make_unique<KrylovSolver>(problem, inverse);
}

}  // namespace fracwalk
