#include "fracwalk/deterministic/field_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/memory.hpp"
#include "fracwalk/core/option_error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/deterministic/factor_guess.hpp"
#include "fracwalk/deterministic/multigrid_cost.hpp"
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
/// A contour takes at least as long as so many real factorisations.
constexpr double least_contour_factorisations = 60;

/// By how much a rank's threads shorten the series, which the memory's bandwidth limits. All ranks
/// must choose alike, so the one with the fewest counts.
double gain_of_threads(const Communicator& ranks) {
  return runs_on_host ? std::sqrt(ranks.min(ExecutionSpace().concurrency())) : 20;
}

FieldCost cost_of_series(const FieldProblem& problem, const Ellipse& segment) {
  FieldCost cost{"chebyshev", 0, 0, problem.bounds.entries * (sizeof(double) + sizeof(Ordinal))};
  for (const Term& term : problem.terms) {
    const double terms = series_terms(term, segment);
    cost.steps += terms;
    cost.seconds +=
        terms <= max_expansion_terms ? series_seconds(problem, term, segment) : HUGE_VAL;
  }
  if (!problem.system.orders.empty() || !problem.routes.series) cost.seconds = HUGE_VAL;
  return cost;
}

}  // namespace

FieldSolver::FieldSolver(const FieldProblem& problem)
    : problem_(problem), gain_of_threads_(gain_of_threads(problem.ranks())) {
  const double values = problem.bounds.rows * double(problem.equation.times.size());
  refusal_ = problem.lack_of_room(6 * sizeof(double) * values, "Ask for fewer times.");
  if (refusal_) return;
  const Ellipse segment = spectral_segment(problem);
  if (!std::isfinite(segment.half_width * problem.horizon())) {
    refusal_ = option_error("times", "overflows together with the matrix. Use other units.");
    return;
  }
  series_cost_ = cost_of_series(problem, segment);
  series_loses_digits_ =
      series_rounding(segment, problem.horizon()) > std::pow(10.0, -problem.digits()) / 2;
  if (series_cost_.seconds == HUGE_VAL && !direct_beats(HUGE_VAL)) refusal_ = no_solver_fits();
}

bool FieldSolver::starts_direct() {
  if (starts_direct_) return *starts_direct_;
  const auto is_beaten = [&] {
    return direct_beats((series_loses_digits_ ? patience : 1) * series_cost_.seconds);
  };
  starts_direct_ = is_beaten();
  if ((factors_.is_priced || multigrid_.is_priced) && series_cost_.seconds < HUGE_VAL &&
      has_sharp_fronts()) {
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
    const bool is_enough = best->is_accurate() || max_magnitude(best->errors) <= problem_.tolerance;
    if (is_enough || !direct_beats(worth)) return std::move(*best);
  }

  // How many steps a drift costs the direct solver shows only on the way. So it gets a share of the
  // time that the series would take. A series that is only a trial gets little.
  double budget = HUGE_VAL;
  double most_seconds = 1 + 10 * direct_->cost.seconds;
  if (has_series_left && !series_loses_digits_) {
    const double longest = std::max(last_resort_seconds, patience * direct_->cost.seconds);
    const double seconds = drift_series_seconds(problem_);
    if (!problem_.spectrum().is_symmetric && seconds < longest) {
      budget = std::max(seconds / 8, has_sharp_fronts() ? 0 : 3 * direct_->cost.seconds);
      most_seconds += 2 * seconds;
    }
    if (problem_.bounds.is_metzler) most_seconds = longest;
  }
  // The digits of a solution that has died away are worth no long search.
  if (is_settled()) budget = 3 * direct_->cost.seconds;
  std::optional<Field> direct = direct_->solver->solve(budget);
  const bool gave_up = !direct;
  keep_better(std::move(direct));
  if (has_series_left && !is_settled()) {
    keep_better(solve_by_series(problem_, [&](double seconds) { return seconds > most_seconds; }));
  }
  if (gave_up && !is_settled()) keep_better(direct_->solver->solve(HUGE_VAL));
  if (direct_ == &multigrid_ && !is_settled()) {
    multigrid_.solver.reset();
    const double longest = std::max(last_resort_seconds, patience * multigrid_.cost.seconds);
    if (direct_beats(longest)) keep_better(direct_->solver->solve(HUGE_VAL));
  }
  return std::move(*best);
}

// Multigrid is priced first, since that takes far less than an analysis of the fill.
bool FieldSolver::direct_beats(double seconds) {
  const double entries = problem_.bounds.entries;
  const auto worth = [&](const FieldCost& cost) {
    return (has_sharp_fronts() ? 4 : 1) * cost.seconds;
  };
  if (!multigrid_.is_priced && seconds > least_multigrid_seconds(entries, problem_.digits())) {
    price(multigrid_, Inverse::multigrid);
  }
  // Only the series runs on all of a rank's threads.
  const auto multigrid_seconds = [&] { return worth(multigrid_.cost) * gain_of_threads_; };
  const bool iterates = multigrid_.solver && (seconds == HUGE_VAL || multigrid_seconds() < seconds);
  if (iterates) seconds = worth(multigrid_.cost);
  if (!factors_.is_priced && seconds >= moment_seconds + least_direct_seconds * entries &&
      !problem_.halo.is_shared() &&
      (seconds >= long_series_seconds * entries * factorisations() ||
       seconds >= guessed_seconds_of_factors())) {
    price(factors_, Inverse::factors);
  }
  const bool factorises = factors_.solver && worth(factors_.cost) < seconds;
  if (factorises || iterates) direct_ = factorises ? &factors_ : &multigrid_;
  return factorises || iterates;
}

void FieldSolver::price(Candidate& candidate, Inverse inverse) {
  candidate.solver = make_direct_solver(problem_, inverse);
  if (candidate.solver) candidate.cost = candidate.solver->cost();
  if (candidate.cost.bytes > 0.8 * problem_.memory_bytes) candidate.solver.reset();
  candidate.is_priced = true;
}

double FieldSolver::factorisations() const {
  return problem_.system.orders.empty() ? 1 : least_contour_factorisations;
}

double FieldSolver::guessed_seconds_of_factors() const {
  const Communicator& ranks = problem_.ranks();
  const double within = ranks.sum(guessed_factor_seconds(problem_.system.a));
  return factorisations() *
         (within + separator_seconds(ranks.max(double(problem_.halo.ghosts())) / 2));
}

std::optional<std::string> FieldSolver::advice() {
  const double digits = problem_.digits();
  const double multigrid = 2 * least_multigrid_seconds(problem_.bounds.entries, digits) *
                           (problem_.system.orders.empty() ? 1 : 10);
  if (cost().seconds < std::max(10.0, 4 * multigrid) || !problem_.routes.multigrid ||
      has_inverse(problem_, Inverse::multigrid) || has_sharp_fronts()) {
    return std::nullopt;
  }
  return concat("Multigrid would take about ", rounded(multigrid), " s in place of ",
                rounded(cost().seconds), " s, but ", why_no_multigrid(), ".");
}

std::string FieldSolver::why_no_multigrid() const {
  if (!is_built_with(Inverse::multigrid)) return "it needs a build with hypre and MPI";
  if (multigrid_.cost.bytes > 0) {
    return concat("it would take about ", readable_bytes(multigrid_.cost.bytes), " on each rank");
  }
  return "it needs an MPI that has been started, and under 500 million entries on each rank";
}

SettingError FieldSolver::no_solver_fits() const {
  const std::string no_factors =
      factors_.cost.bytes > 0
          ? concat("a factorisation would take about ", readable_bytes(factors_.cost.bytes))
      : is_built_with(Inverse::factors) ? "no one rank can factorise it"
                                        : "this build has no SuiteSparse to factorise it with";
  const std::string causes = concat(no_factors, ". Multigrid would do, but ", why_no_multigrid());
  if (!problem_.system.orders.empty()) {
    return option_error(
        "method", concat("is deterministic, which must solve with the matrix for an order that "
                         "varies, but ",
                         causes, ". Use fast."));
  }
  return option_error(
      "times",
      concat("needs more than ", rounded(max_expansion_terms), " products with the matrix, and ",
             causes, ". Shorten the time, coarsen the mesh, or check the matrix's units."));
}

}  // namespace fracwalk
