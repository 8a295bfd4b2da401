#include "fracwalk/deterministic/constraints.hpp"

#include <algorithm>
#include <cmath>

namespace fracwalk {
namespace {

/// By row: the penalty, or 0 for an ordinary row.
std::vector<double> penalties_of(const HostSystem& system, const Equation& equation,
                                 const Halo& halo) {
  const HostMatrix& a = system.a;
  const double first_time = equation.times.front();
  double ordinary = std::max(1 / first_time, LaplaceSymbol(equation)(1 / first_time));
  std::vector<double> penalties(a.rows);
  for (Ordinal i = 0; i < a.rows; ++i) {
    for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      if (a.column[k] == i) {
        penalties[i] = -a.value[k];
      } else {
        ordinary = std::max(ordinary, std::abs(a.value[k]));
      }
    }
  }
  ordinary = halo.ranks().max(ordinary);
  halo.fill(penalties.data());
  const auto is_ordinary = [&](double rate) { return rate <= least_penalty * ordinary; };
  if (!halo.ranks().any(std::any_of(penalties.begin(), penalties.end(), is_ordinary)))
    ordinary = HUGE_VAL;
  std::replace_if(penalties.begin(), penalties.end(), is_ordinary, 0);
  return penalties;
}

}  // namespace

Constraints::Constraints(HostSystem& system, const Equation& equation, const Halo& halo) {
  HostMatrix& a = system.a;
  const std::vector<double> penalties = penalties_of(system, equation, halo);
  const auto own_rows = Ordinal(system.initial.size());
  for (Ordinal i = 0; i < own_rows; ++i) {
    if (penalties[i] > 0) rows_.push_back(i);
  }
  if (!halo.ranks().any(!rows_.empty())) return;

  values_.assign(equation.times.size(), std::vector<double>(rows_.size()));
  const auto hold = [&](std::vector<double>& source, const std::function<double(double)>& g) {
    std::vector<double> held(a.rows);
    for (const Ordinal i : rows_) held[i] = source[i] / penalties[i];
    halo.fill(held.data());
    for (Ordinal i = 0; i < own_rows; ++i) {
      for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
        source[i] += a.value[k] * held[a.column[k]];
      }
    }
    for (const Ordinal i : rows_) source[i] = 0;
    for (std::size_t time = 0; time < values_.size(); ++time) {
      const double factor = g(equation.times[time]);
      for (std::size_t k = 0; k < rows_.size(); ++k) values_[time][k] += factor * held[rows_[k]];
    }
  };
  if (!system.source.empty()) hold(system.source, [](double /*time*/) { return 1.0; });
  for (HostSystem::TimedSource& source : system.timed_sources) hold(source.shape, source.in_time);

  for (const Ordinal i : rows_) system.initial[i] = 0;
  for (Ordinal i = 0; i < a.rows; ++i) {
    for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      if (penalties[i] == 0 && penalties[a.column[k]] == 0) continue;
      if (i < Ordinal(system.row_sums.size())) system.row_sums[i] = 0;
      a.value[k] = 0;
    }
  }
  normalize_rows(a);
}

void Constraints::restore(Field& field) const {
  for (std::size_t time = 0; time < values_.size(); ++time) {
    std::vector<double>& values = field.values[time];
    for (std::size_t k = 0; k < rows_.size(); ++k) values[rows_[k]] = values_[time][k];
    field.errors[time] += 10 * largest_part(values, field.ranks) / least_penalty;
  }
}

}  // namespace fracwalk
