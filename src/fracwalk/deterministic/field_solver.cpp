#include "fracwalk/deterministic/field_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/memory.hpp"
#include "fracwalk/core/option_error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/deterministic/factor_guess.hpp"
#include "fracwalk/deterministic/region_search.hpp"
#include "fracwalk/deterministic/series.hpp"

namespace fracwalk {
namespace {

/// A series this short is not worth a choice.
constexpr double moment_seconds = 0.03;
/// For each entry of the matrix, the time of a series beside which analysing the fill costs
/// nothing.
constexpr double long_series_seconds = 2e-5;
/// How much longer a solver may take than one whose digits fall short.
constexpr double patience = 100;
/// Modes that turn through more radians than this take a direct solver several times its usual
/// time, unless the flow has carried them out.
constexpr double sharp_turning = 100;
/// What the series may take in any case, where it is all that is left.
constexpr double last_resort_seconds = 1000;

FieldCost cost_of_series(const FieldProblem& problem, const Ellipse& segment) {
  FieldCost cost{"chebyshev", 0, 0,
                 double(problem.system.a.value.size() * (sizeof(double) + sizeof(Ordinal)))};
  for (const Term& term : problem.terms) {
    const double terms = series_terms(term, segment);
    cost.steps += terms;
    cost.seconds +=
        terms <= max_expansion_terms ? series_seconds(problem, term, segment) : HUGE_VAL;
  }
  if (!problem.system.orders.empty()) cost.seconds = HUGE_VAL;
  return cost;
}

}  // namespace

FieldSolver::FieldSolver(const FieldProblem& problem) : problem_(problem) {
  const auto values = double(problem.rows() * problem.equation.times.size());
  if (const auto lack =
          MemoryShare{}.shortage(6 * sizeof(double) * values, "Ask for fewer times.")) {
    refusal_ = option_error("times", *lack);
    return;
  }
  const Ellipse segment = spectral_segment(problem);
  if (!std::isfinite(segment.half_width * problem.horizon())) {
    refusal_ = option_error("times", "overflows together with the matrix. Use other units.");
    return;
  }
  series_cost_ = cost_of_series(problem, segment);
  series_loses_digits_ = series_rounding(segment, problem.horizon()) > deterministic_accuracy / 2;
  if (series_cost_.seconds == HUGE_VAL && !direct_beats(HUGE_VAL)) refusal_ = no_solver_fits();
}

double FieldSolver::least_seconds() const {
  const HostMatrix& a = problem_.system.a;
  if (refusal_) return HUGE_VAL;
  if (direct_) return std::min(series_cost_.seconds, direct_cost_.seconds);
  const double passes = 2 * least_direct_seconds * double(a.value.size());
  if (series_cost_.seconds < passes) return series_cost_.seconds;
  return std::min(series_cost_.seconds, passes + guessed_factor_seconds(a));
}

bool FieldSolver::starts_direct() {
  if (starts_direct_) return *starts_direct_;
  const auto is_beaten = [&] {
    return direct_beats((series_loses_digits_ ? patience : 1) * series_cost_.seconds);
  };
  starts_direct_ = is_beaten();
  if (is_analysed_ && series_cost_.seconds < HUGE_VAL && has_sharp_fronts()) {
    series_cost_.strategy = problem_.bounds.is_metzler ? "uniformization" : "faber";
    series_cost_.seconds = std::max(series_cost_.seconds, drift_series_seconds(problem_));
    starts_direct_ = is_beaten();
  }
  return *starts_direct_;
}

bool FieldSolver::has_sharp_fronts() const {
  return problem_.spectrum().turning(problem_.symbol, problem_.equation.times.back()) >
         sharp_turning;
}

Field FieldSolver::solve() {
  std::optional<Field> best;
  const double least_error = problem_.least_error();
  const auto keep_better = [&](std::optional<Field> field) {
    const auto rank = [&](const Field& one) {
      return std::make_pair(std::max(one.relative_error(least_error), one.accuracy()),
                            one.relative_error());
    };
    if (field && (!best || rank(*field) < rank(*best))) best = std::move(field);
  };
  const auto has_digits = [&] { return best && best->relative_error() < 1e-3; };
  const auto is_settled = [&] {
    return best && best->relative_error(least_error) <= best->accuracy();
  };

  bool has_series_left = series_cost_.seconds < HUGE_VAL;
  if (!starts_direct()) {
    has_series_left = false;
    best = solve_by_series(problem_, [&](double seconds) {
      const bool yields = direct_beats(seconds);
      has_series_left = has_series_left || yields;
      return yields;
    });
    const double worth = has_digits() ? patience * (1 + cost().seconds) : HUGE_VAL;
    if (best->is_accurate() || !direct_beats(worth)) return std::move(*best);
  }

  // How many steps a drift costs the direct solver shows only on the way. So it gets a share of the
  // time that the series would take. A series that is only a trial gets little.
  double budget = HUGE_VAL;
  double most_seconds = 1 + 10 * direct_cost_.seconds;
  if (has_series_left && !series_loses_digits_) {
    const double longest = std::max(last_resort_seconds, patience * direct_cost_.seconds);
    const double seconds = drift_series_seconds(problem_);
    if (!problem_.spectrum().is_symmetric && seconds < longest) {
      budget = std::max(seconds / 8, has_sharp_fronts() ? 0 : 3 * direct_cost_.seconds);
      most_seconds += 2 * seconds;
    }
    if (problem_.bounds.is_metzler) most_seconds = longest;
  }
  // The digits of a solution that has died away are worth no long search.
  if (is_settled()) budget = 3 * direct_cost_.seconds;
  std::optional<Field> direct = direct_->solve(budget);
  const bool gave_up = !direct;
  keep_better(std::move(direct));
  if (has_series_left && !is_settled()) {
    keep_better(solve_by_series(problem_, [&](double seconds) { return seconds > most_seconds; }));
  }
  if (gave_up && !is_settled()) keep_better(direct_->solve(HUGE_VAL));
  return std::move(*best);
}

bool FieldSolver::direct_beats(double seconds) {
  const HostMatrix& a = problem_.system.a;
  const auto entries = double(a.value.size());
  if (seconds < moment_seconds + least_direct_seconds * entries) return false;
  if (!is_analysed_) {
    if (seconds < long_series_seconds * entries && seconds < guessed_factor_seconds(a))
      return false;
    direct_ = make_direct_solver(problem_);
    if (direct_) direct_cost_ = direct_->cost();
    if (direct_cost_.bytes > 0.8 * memory_limit_bytes()) direct_.reset();
    is_analysed_ = true;
  }
  return direct_ && (has_sharp_fronts() ? 4 : 1) * direct_cost_.seconds < seconds;
}

SettingError FieldSolver::no_solver_fits() const {
  const std::string no_factors =
      direct_cost_.bytes > 0
          ? concat("a factorisation would take about ", readable_bytes(direct_cost_.bytes))
          : "this build has no SuiteSparse to factorise it with";
  if (!problem_.system.orders.empty()) {
    return option_error(
        "method", concat("is deterministic, which must factorise the matrix for an order that "
                         "varies, but ",
                         no_factors, ". Use fast."));
  }
  return option_error(
      "times",
      concat("needs more than ", rounded(max_expansion_terms), " products with the matrix, and ",
             no_factors, ". Shorten the time, coarsen the mesh, or check the matrix's units."));
}

}  // namespace fracwalk
