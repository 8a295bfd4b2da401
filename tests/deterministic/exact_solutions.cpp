#include "exact_solutions.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

namespace fracwalk::testing {
namespace {

/// The coefficients of E_α(x (z − 1)) in z, by its differential equation, from the far end.
Exact step_law(double alpha, long double x, std::size_t count) {
  Exact law(count + 2);
  law[count] = 1;
  for (std::size_t n = count; n > 0; --n) {
    law[n - 1] = alpha == 1 ? law[n] * n / x : law[n] + (n + 1) * law[n + 1] / (2 * x * x);
    if (law[n - 1] < 1e1000L) continue;
    for (long double& weight : law) weight *= 1e-1000L;
  }
  const long double total = std::accumulate(law.begin(), law.end(), 0.0L);
  for (long double& weight : law) weight /= total;
  return law;
}

}  // namespace

Exact by_positive_terms(const HostSystem& system, double alpha, double time) {
  const HostMatrix& a = system.a;
  const double horizon = std::pow(time, alpha);
  const long double rate = max_magnitude(diagonal(a)) + 10 / horizon;
  long double growth = 0;
  for (Ordinal i = 0; i < a.rows; ++i) {
    growth = std::max(growth, std::accumulate(a.value.data() + a.row_start[i],
                                              a.value.data() + a.row_start[i + 1], 0.0L));
  }
  const long double mean = (rate + growth) * horizon;
  const auto count = std::size_t(
      100 + (alpha == 1 ? mean + 14 * std::sqrt(mean) : mean * (18 + 2 * growth * horizon)));
  const Exact law = step_law(alpha, rate * std::pow(static_cast<long double>(time), alpha), count);

  // By Horner's rule. The source's weight is the law's tail, over the rate.
  Exact sum(a.rows);
  Exact next(a.rows);
  long double tail = 0;
  for (std::size_t n = count; n-- > 0; sum.swap(next)) {
    tail += law[n + 1];
    for (Ordinal i = 0; i < a.rows; ++i) {
      long double change = system.source.empty() ? 0 : tail * system.source[i];
      for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
        change += a.value[k] * sum[a.column[k]];
      }
      next[i] = sum[i] + change / rate + law[n] * system.initial[i];
    }
  }
  return sum;
}

Exact by_continued_fractions(const Chain& chain, const Exact& start, const Exact& source,
                             double alpha, double time) {
  using Number = std::complex<long double>;
  constexpr long double vertex = 4;
  constexpr long double spacing = 0.0625;
  const std::size_t rows = start.size();
  Exact sum(rows);
  std::vector<Number> pivots(rows);
  std::vector<Number> loads(rows);
  for (int node = 0; node < 60; ++node) {
    const Number w(1, (node + 0.5L) * spacing);
    const Number s = vertex * w * w / static_cast<long double>(time);
    const Number shift = std::pow(s, static_cast<long double>(alpha));
    Number leak = 0;
    for (std::size_t i = 0; i < rows; ++i) {
      const Number share = i > 0 ? static_cast<long double>(chain.left[i]) / pivots[i - 1] : 0;
      leak = shift + static_cast<long double>(chain.loss[i]) + share * leak;
      pivots[i] = leak + static_cast<long double>(chain.right[i]);
      loads[i] = shift * start[i] + source[i] + (i > 0 ? share * loads[i - 1] : 0);
    }
    const Number weight = 2 * spacing / std::acos(-1.0L) * std::exp(vertex * w * w) / w;
    Number value = 0;
    for (std::size_t i = rows; i-- > 0;) {
      value = (loads[i] + static_cast<long double>(chain.right[i]) * value) / pivots[i];
      sum[i] += (weight * value).real();
    }
  }
  return sum;
}

}  // namespace fracwalk::testing
