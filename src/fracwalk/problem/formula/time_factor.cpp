#include "fracwalk/problem/formula/time_factor.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/hash.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/number.hpp"
#include "fracwalk/problem/formula/bounds.hpp"

namespace fracwalk {
namespace {

/// At a jump it is the later value.
double interpolated(const TimeTable& table, double time) {
  const std::vector<double>& times = table.times;
  const auto next = std::size_t(std::upper_bound(times.begin(), times.end(), time) - times.begin());
  if (next == times.size()) return table.values.back();
  const double way = (time - times[next - 1]) / (times[next] - times[next - 1]);
  const double before = table.values[next - 1];
  return before == table.values[next] ? before : (1 - way) * before + way * table.values[next];
}

TimeBounds table_bounds(const TimeTable& table, double first, double last) {
  const double at_first = interpolated(table, first);
  const double at_last = interpolated(table, last);
  TimeBounds bounds{std::min(at_first, at_last), std::max(at_first, at_last), 0};
  const std::vector<double>& times = table.times;
  auto row = std::size_t(std::upper_bound(times.begin(), times.end(), first) - times.begin());
  for (; row < times.size() && times[row] <= last; ++row) {
    bounds.low = std::min(bounds.low, table.values[row]);
    bounds.high = std::max(bounds.high, table.values[row]);
    bounds.hidden = bounds.high - bounds.low;
  }
  return bounds;
}

void require_in_table(const TimeFactor& factor, double time) {
  const std::vector<double>& times = factor.table->times;
  if (times.front() <= time && time <= times.back()) return;
  throw SettingError(factor.key, concat("has a table, ", factor.file.string(),
                                        ", that runs from t = ", shortest_text(times.front()),
                                        " to ", shortest_text(times.back()), ", but it is needed ",
                                        time < times.front()
                                            ? "from t = 0. Add a row for that time."
                                            : concat("up to t = ", shortest_text(time),
                                                     ". Add a row, or end equation.time sooner.")));
}

std::function<double(double)> function_of(const TimeFactor& factor) {
  if (factor.table) {
    return [factor](double time) {
      require_in_table(factor, time);
      return interpolated(*factor.table, time);
    };
  }
  const auto evaluator = std::make_shared<Evaluator>(factor.formula, factor.key);
  return [evaluator](double time) { return evaluator->at_time(time); };
}

}  // namespace

double TimeFactor::up_to(double time) const {
  const auto at = function_of(*this);
  const double now = at(time);
  const double before = at(time * (1 - 4e-15));
  return std::abs(now - before) > 1e-9 * std::abs(now) ? before : now;
}

void TimeFactor::check_up_to(double last) const {
  if (table) {
    require_in_table(*this, 0);
    require_in_table(*this, last);
  }
  constexpr int tries = 100;
  const auto at = function_of(*this);
  for (int k = 0; k < tries && last > 0; ++k) at(last * (k + 0.4) / tries);
}

bool TimeFactor::is_zero_up_to(double last) const {
  constexpr double first = std::numeric_limits<double>::min();
  if (constant() || last <= first) return false;
  TimedSource source;
  drive(source);
  const TimeBounds bounds = source.known.bounds(first, std::nextafter(last, 0.0));
  return bounds.low == 0 && bounds.high == 0;
}

void TimeFactor::drive(TimedSource& source) const {
  KOKKOS_ASSERT(file.empty() || table);
  source.in_time = function_of(*this);
  if (table) {
    source.known = {
        table->times,
        [rows = table](double first, double last) { return table_bounds(*rows, first, last); },
        concat("table ", Hash().add(table->times).add(table->values).value())};
    return;
  }
  const Expression expression = expression_of(formula.text());
  source.known = {
      {},
      [expression](double first, double last) { return bounds_of(expression, first, last); },
      canonical_text(expression)};
}

}  // namespace fracwalk
