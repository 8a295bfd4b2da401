#include "fracwalk/deterministic/direct/growth.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/deterministic/direct/factors.hpp"
#include "fracwalk/deterministic/direct/floating_parts.hpp"

namespace fracwalk {
namespace {

// Inverse iteration from 1 stays positive if the shift is beyond every mode, and its largest ratio
// bounds them (Collatz and Wielandt). It would turn negative first where a row gains.
double growth_of_positive_modes(const FieldProblem& problem, ShiftedSolver<double>& solver,
                                double shift, double growth, double horizon) {
  const Communicator& ranks = problem.ranks();
  const bool iterates = solver.is_iterative();
  const std::vector<double>& gains = solver.row_sums();
  std::vector<double> before(problem.rows(), 1);
  for (int round = 0; round < (iterates ? 3 : 8) && growth * horizon >= 1; ++round) {
    const std::vector<double> after = solver.solve(before, iterates ? 1e-4 : 0);
    if (iterates && !(solver.noise() < 1)) return HUGE_VAL;
    const double size = largest_part(after, ranks);
    const double doubt = iterates ? solver.noise() * size : 0;
    double ratio = 0;
    bool has_turned = false;
    for (std::size_t i = 0; i < after.size(); ++i) {
      has_turned = has_turned || (round == 0 && gains[i] > shift && !(after[i] > 0));
      ratio = std::max(ratio, (after[i] + doubt) / before[i]);
      before[i] = std::max(after[i] / size, 1e-200);
    }
    if (ranks.any(has_turned)) return HUGE_VAL;
    if (!problem.bounds.is_metzler) break;
    growth = std::min(growth, shift - 1 / ranks.max(ratio));
  }
  return growth * horizon < 1 ? 0 : growth;
}

}  // namespace

double growth_below(const FieldProblem& problem, ShiftedSolver<double>& solver, double shift,
                    double time) {
  const Spectrum& spectrum = problem.spectrum();
  const double horizon = problem.symbol.horizon(time);
  const double bound = spectrum.growth_bound;
  if (bound * horizon < 1) return 0;
  const double growth = std::min(bound, 0.999 * shift);
  const auto of_positive_modes = [&] {
    return growth_of_positive_modes(problem, solver, shift, growth, horizon);
  };
  if (problem.bounds.is_metzler) return of_positive_modes();
  // Cholesky's factors would not exist with a mode beyond the shift.
  if (spectrum.is_symmetric && !solver.is_iterative()) return growth;
  const double overflow = problem.symbol(std::log(lost) / time);
  if (grows_by_row_sums(problem, spectrum, solver.row_sums(), overflow)) {
    const double likely = std::min(spectrum.likely_growth, growth);
    if (likely * horizon < 1) return 0;
    return likely < growth ? likely : of_positive_modes();
  }
  const Inverse inverse = solver.is_iterative() ? Inverse::multigrid : Inverse::factors;
  const bool is_beyond =
      bound < shift ||
      is_proved_definite(problem, spectrum, inverse, std::vector<double>(problem.rows(), shift));
  return is_beyond ? growth : HUGE_VAL;
}

bool is_proved_definite([[maybe_unused]] const FieldProblem& problem,
                        [[maybe_unused]] const Spectrum& spectrum, [[maybe_unused]] Inverse inverse,
                        [[maybe_unused]] const std::vector<double>& shifts) {
#if FRACWALK_WITH_SUITESPARSE
  if (inverse == Inverse::factors) {
    return cholesky_factors(problem.system, spectrum.is_symmetric)->factorise(shifts);
  }
#endif
  return false;
}

bool grows_by_row_sums(const FieldProblem& problem, const Spectrum& spectrum,
                       const std::vector<double>& row_sums, double overflow) {
  return spectrum.growth_bound > overflow || mostly_zero(row_sums, problem.ranks());
}

}  // namespace fracwalk
