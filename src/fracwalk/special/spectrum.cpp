#include "fracwalk/special/spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/constants.hpp"

namespace fracwalk {
namespace {

/// A mode no longer counts once it has decayed by e to this power.
constexpr double spent_decay = 20;

/// Off the diagonal of B A.
struct NodeSums {
  double row = 0;
  double column = 0;
  double row_magnitudes = 0;
  double column_magnitudes = 0;
  double skew = 0;
};

}  // namespace

double entry_of(const HostMatrix& a, Ordinal row, Ordinal column) {
  const Ordinal* last = a.column.data() + a.row_start[row + 1];
  const Ordinal* found = std::lower_bound(a.column.data() + a.row_start[row], last, column);
  return found != last && *found == column ? a.value[found - a.column.data()] : 0;
}

Spectrum::Spectrum(const HostSystem& system, double horizon, const Communicator& ranks) {
  const HostMatrix& a = system.a;
  std::vector<NodeSums> sums(a.rows);
  for (Ordinal i = 0; i < a.rows; ++i) {
    for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      const Ordinal j = a.column[k];
      if (j == i) continue;
      const double entry = system.mass_of(i) * a.value[k];
      sums[i].row += entry;
      sums[j].column += entry;
      sums[i].row_magnitudes += std::abs(entry);
      sums[j].column_magnitudes += std::abs(entry);
      const double mirror = system.mass_of(j) * entry_of(a, j, i);
      sums[i].skew += std::abs(entry - mirror) / 2;
      if (mirror == 0) sums[j].skew += std::abs(entry) / 2;
    }
  }

  NodeSums most{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  const Ordinal own_rows = ranks.size() > 1 ? Ordinal(system.initial.size()) : a.rows;
  for (Ordinal i = 0; i < own_rows; ++i) {
    const double own = entry_of(a, i, i);
    const auto raise = [&](double NodeSums::*sum) {
      const double rounding = 1e-15 * std::abs(own);
      most.*sum = std::max(most.*sum, own + sums[i].*sum / system.mass_of(i) - rounding);
    };
    for (const auto sum : {&NodeSums::row, &NodeSums::column, &NodeSums::row_magnitudes,
                           &NodeSums::column_magnitudes}) {
      raise(sum);
    }
    if (sums[i].skew <= 1e-13 * sums[i].row_magnitudes) continue;
    is_symmetric = false;
    const double skew = sums[i].skew / system.mass_of(i);
    drift_rate = std::max(drift_rate, skew * (skew / std::max(-own, 2 * spent_decay / horizon)));
  }
  for (double* own :
       {&most.row, &most.column, &most.row_magnitudes, &most.column_magnitudes, &drift_rate}) {
    *own = ranks.max(*own);
  }
  is_symmetric = !ranks.any(!is_symmetric);
  growth_bound = std::min(most.row_magnitudes, most.column_magnitudes);
  likely_growth = std::min(most.row, most.column);
}

double Spectrum::turning(const LaplaceSymbol& symbol, double time) const {
  const double alpha = symbol.highest_order();
  if (alpha <= 0.5) return 0;
  const double by_drift =
      time * symbol.exponent(std::sqrt(2 * spent_decay * drift_rate / symbol.horizon(time)));
  // An eigenvalue λ that does not grow gives a mode exp(s t) with Re φ(s) ≤ 0. A memory makes it
  // decay as it turns.
  if (symbol.is_power())
    return std::min(by_drift, spent_decay / std::tan(pi / 2 * (1 / alpha - 1)));
  constexpr double step = 1.2;
  double most = spent_decay / 2;
  for (double angle = most; angle < std::min(by_drift, 1e12); angle *= step) {
    if (symbol(Complex(-spent_decay, angle) / time).real() <= 0) most = step * angle;
  }
  return std::min(by_drift, most);
}

}  // namespace fracwalk
