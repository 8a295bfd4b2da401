#include "fracwalk/deterministic/field_solver.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/memory.hpp"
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

FieldCost cost_of_series(const FieldProblem& problem, const Ellipse& segment) {
  FieldCost cost{"chebyshev", 0, 0,
                 double(problem.system.a.value.size() * (sizeof(double) + sizeof(Ordinal)))};
  for (const Term& term : problem.terms) {
    const double terms = series_terms(problem, term, segment);
    cost.steps += terms;
    cost.seconds +=
        terms <= max_expansion_terms ? series_seconds(problem, term, segment) : HUGE_VAL;
  }
  if (!problem.system.orders.empty()) cost.seconds = HUGE_VAL;
  return cost;
}

}  // namespace

FieldSolver::FieldSolver(const FieldProblem& problem) : problem_(problem) {
  try {
    MemoryShare{}.require(
        6.0 * sizeof(double) * double(problem.rows() * problem.equation.times.size()),
        "equation.time", "Ask for fewer times.");
  } catch (const SettingError& error) {
    refusal_ = error;
    return;
  }
  const Ellipse segment = spectral_segment(problem);
  if (!std::isfinite(segment.half_width * problem.horizon())) {
    refusal_.emplace("equation.time", "overflows together with the matrix. Use other units.");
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
  if (!starts_direct_) {
    starts_direct_ = direct_beats((series_loses_digits_ ? patience : 1) * series_cost_.seconds);
  }
  return *starts_direct_;
}

Field FieldSolver::solve() {
  const auto by_series = [&](bool may_yield) {
    return solve_by_series(problem_, [&](double seconds) {
      return may_yield ? direct_beats(seconds) : seconds > 1 + 10 * direct_cost_.seconds;
    });
  };
  const bool is_direct = starts_direct();
  Field first = is_direct ? direct_->solve() : by_series(true);
  if (first.is_accurate() || series_cost_.seconds == HUGE_VAL) return first;
  if (is_direct && first.relative_error(problem_.least_error()) <= first.accuracy()) return first;
  const double worth = first.relative_error() < 1e-3 ? patience * (1 + cost().seconds) : HUGE_VAL;
  if (!is_direct && !direct_beats(worth)) return first;
  Field second = is_direct ? by_series(false) : direct_->solve();
  return std::move(second.relative_error() < first.relative_error() ? second : first);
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
  return direct_ && direct_cost_.seconds < seconds;
}

SettingError FieldSolver::no_solver_fits() const {
  const std::string no_factors =
      direct_cost_.bytes > 0
          ? concat("a factorisation would take about ", readable_bytes(direct_cost_.bytes))
          : "this build has no SuiteSparse to factorise it with";
  if (!problem_.system.orders.empty()) {
    return SettingError(
        "run.method", concat("is deterministic, which must factorise the matrix for an order that "
                             "varies, but ",
                             no_factors, ". Use fast."));
  }
  return SettingError(
      "equation.time",
      concat("needs more than ", rounded(max_expansion_terms), " products with the matrix, and ",
             no_factors, ". Shorten the time, coarsen the mesh, or check the matrix's units."));
}

}  // namespace fracwalk
