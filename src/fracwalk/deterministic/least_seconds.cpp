#include <algorithm>
#include <cmath>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/deterministic/deterministic.hpp"
#include "fracwalk/deterministic/factor_guess.hpp"
#include "fracwalk/deterministic/multigrid_cost.hpp"
#include "fracwalk/deterministic/rows/layout.hpp"
#include "fracwalk/deterministic/series.hpp"

namespace fracwalk {
namespace {

/// max_i Σ_j |a_ij|, over the rows that are no penalties.
double ordinary_width(const Queue& queue, const Matrix& a) {
  const MatrixRows rows(a);
  const double coupling = queue.max_of(
      "least_seconds::coupling", a.numRows(), KOKKOS_LAMBDA(Index i) {
        double largest = 0;
        for (Offset k = rows.start[i]; k < rows.start[i + 1]; ++k) {
          if (rows.column[k] != i) largest = larger(largest, std::fabs(rows.value[k]));
        }
        return largest;
      });
  const double limit = least_penalty * coupling;
  return queue.max_of(
      "least_seconds::width", a.numRows(), KOKKOS_LAMBDA(Index i) {
        const double sum = rows.absolute_sum(i);
        return sum > limit ? 0 : sum;
      });
}

/// A vector of one entry, which is 0 only if all of `vector` is.
std::vector<double> stand_in(const Queue& queue, const Vector& vector) {
  return {queue.max_of(
      "least_seconds::size", Index(vector.size()),
      KOKKOS_LAMBDA(Index i) { return std::fabs(vector(i)); })};
}

double least_series_seconds(const Queue& queue, const System& system,
                            const std::vector<Term>& terms, double digits) {
  if (system.orders.size() > 0) return HUGE_VAL;
  const Ellipse segment{0, ordinary_width(queue, system.a) / 2, 1};
  double seconds = 0;
  for (const Term& term : terms) {
    const double count = series_terms(term, segment);
    if (!(count <= max_expansion_terms)) return HUGE_VAL;
    seconds +=
        series_seconds(count, term, double(system.a.numRows()), double(system.a.nnz()), digits);
  }
  return seconds;
}

}  // namespace

double least_deterministic_seconds(const System& system, const Options& options, int ranks) {
  const Queue queue;
  HostSystem small;
  small.initial = stand_in(queue, system.initial);
  small.source = stand_in(queue, system.source);
  if (!system.timed_sources.empty()) small.source = {1};
  const std::vector<Term> terms = solution_terms(small, options.equation);
  const double digits = digits_for(terms, options.tolerance);
  const auto entries = double(system.a.nnz());
  const double holders = holders_of_rows(entries, ranks);
  double seconds = least_series_seconds(queue, system, terms, digits) / holders;
  if (is_built_with(Inverse::multigrid)) {
    seconds = std::min(seconds, least_multigrid_seconds(entries / holders, digits));
  }
  const double passes = 2 * least_direct_seconds * entries;
  if (seconds < passes) return seconds;
  return std::min(seconds, passes + guessed_factor_seconds(queue, system.a, seconds - passes));
}

}  // namespace fracwalk
