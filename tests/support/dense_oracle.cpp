#include "support/dense_oracle.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

namespace fracwalk::testing {
namespace {

using Wide = std::complex<long double>;
using WideRow = std::vector<Wide>;

/// Each row ends in its right-hand side.
WideRow eliminate(std::vector<WideRow> rows) {
  const std::size_t n = rows.size();
  for (std::size_t k = 0; k < n; ++k) {
    const auto is_smaller = [&](const WideRow& a, const WideRow& b) {
      return std::norm(a[k]) < std::norm(b[k]);
    };
    std::swap(rows[k], *std::max_element(rows.begin() + std::ptrdiff_t(k), rows.end(), is_smaller));
    for (std::size_t i = k + 1; i < n; ++i) {
      if (rows[i][k] == Wide()) continue;
      const Wide factor = rows[i][k] / rows[k][k];
      for (std::size_t j = k; j <= n; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  WideRow x(n);
  for (std::size_t i = n; i-- > 0;) {
    for (std::size_t j = i + 1; j < n; ++j) rows[i][n] -= rows[i][j] * x[j];
    x[i] = rows[i][n] / rows[i][i];
  }
  return x;
}

/// Solves (diag(shifts) − A) x = loads, and then for its residual. That is taken from differences,
/// so that large entries do not swamp the shifts.
WideRow solve_shifted(const HostMatrix& a, const WideRow& shifts, const WideRow& loads) {
  const std::size_t n = loads.size();
  WideRow x(n);
  for (int round = 0; round < (max_magnitude(a.value) > 100 ? 2 : 1); ++round) {
    std::vector<WideRow> rows(n, WideRow(n + 1));
    for (std::size_t i = 0; i < n; ++i) {
      long double row_sum = 0;
      for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
        const long double entry = a.value[k];
        rows[i][a.column[k]] = -entry;
        rows[i][n] += entry * (x[a.column[k]] - x[i]);
        row_sum += entry;
      }
      rows[i][i] += shifts[i];
      rows[i][n] += loads[i] + (row_sum - shifts[i]) * x[i];
    }
    const WideRow correction = eliminate(std::move(rows));
    for (std::size_t i = 0; i < n; ++i) x[i] += correction[i];
  }
  return x;
}

Wide symbol_at(const Equation& equation, Wide s) {
  if (equation.derivative.empty()) return std::pow(s, static_cast<long double>(equation.alpha));
  Wide sum = 0;
  for (const DerivativeTerm& term : equation.derivative) {
    const long double rate = term.exchange_rate.value_or(term.tempering);
    const long double order = term.order.value_or(0);
    sum += Wide(term.weight) *
           (term.order ? std::pow(s + rate, order) - std::pow(rate, order) : rate * s / (s + rate));
  }
  return sum;
}

/// On the parabola s = (6 + iu − u² / width) / time. A strong drift at α = 1 needs a wide one.
void add_inverse(const HostSystem& system, const Equation& equation, long double time,
                 const std::function<Wide(std::size_t, Wide, Wide)>& load, std::vector<double>& y) {
  const std::size_t n = y.size();
  std::vector<long double> sum(n);
  constexpr long double spacing = 0.75L;
  const long double width = equation.alpha == 1 ? 600 : 60;
  for (int point = 0; point * spacing < std::sqrt(50 * width); ++point) {
    const long double u = (point + 0.5L) * spacing;
    const Wide s = Wide(6 - u * u / width, u) / time;
    WideRow shifts(n, symbol_at(equation, s));
    WideRow loads(n);
    for (std::size_t i = 0; i < n; ++i) {
      if (!system.orders.empty())
        shifts[i] = std::pow(s, static_cast<long double>(system.orders[i]));
      loads[i] = load(i, s, shifts[i]);
    }
    const Wide weight =
        std::exp(s * time) * Wide(1, 2 * u / width) * spacing / time / std::acos(-1.0L);
    const WideRow x = solve_shifted(system.a, shifts, loads);
    for (std::size_t i = 0; i < n; ++i) sum[i] += (weight * x[i]).real();
  }
  for (std::size_t i = 0; i < n; ++i) y[i] += double(sum[i]);
}

}  // namespace

std::vector<double> dense_oracle(const HostSystem& system, double alpha, double time,
                                 const std::vector<DelayedPower>& sources) {
  return dense_oracle(system, Equation{alpha, {}}, time, sources);
}

std::vector<double> dense_oracle(const HostSystem& system, const Equation& equation, double time,
                                 const std::vector<DelayedPower>& sources) {
  std::vector<double> y(system.initial.size());
  long double mobile = 0;
  for (const DerivativeTerm& term : equation.derivative)
    mobile += term.order == 1.0 ? term.weight : 0;
  const auto steady = [&](std::size_t i, Wide s, Wide power) {
    if (equation.start == Start::mobile) power = mobile * s;
    return (power * Wide(system.initial[i]) + Wide(system.source.empty() ? 0 : system.source[i])) /
           s;
  };
  add_inverse(system, equation, time, steady, y);
  for (const DelayedPower& source : sources) {
    const long double exponent = source.power + 1;
    const long double factor = std::tgamma(exponent);
    const auto load = [&](std::size_t i, Wide s, Wide /*power*/) {
      return source.shape[i] == 0 ? 0 : source.shape[i] * factor * std::pow(s, -exponent);
    };
    if (time > source.delay) add_inverse(system, equation, time - source.delay, load, y);
  }
  return y;
}

}  // namespace fracwalk::testing
