#include "fracwalk/deterministic/field.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/memory.hpp"
#include "fracwalk/core/option_error.hpp"

namespace fracwalk {

double FieldProblem::horizon() const { return symbol.horizon(equation.times.back()); }

Field Field::zero(std::size_t times, std::size_t rows, double error) {
  return {{times, std::vector<double>(rows)}, std::vector<double>(times, error)};
}

void Field::add(const Field& part, const Term& term, std::size_t first_time) {
  is_timed = is_timed || term.is_timed;
  steps += part.steps;
  long double largest = 0;
  long double unresolved = 0;
  for (std::size_t k = 0; k < part.values.size(); ++k) {
    const std::size_t time = first_time + k;
    const long double scale = term.scales[time];
    const long double response = term.is_timed ? scale * max_magnitude(part.values[k]) : 0;
    largest = std::max(largest, response);
    unresolved = std::max(unresolved, term.unresolved_beside(time, response));
    const long double error = errors[time] + scale * part.errors[k] + duhamel_accuracy * largest +
                              term.unresolved_beside(time, response);
    errors[time] = part.errors[k] < lost && error < lost ? double(error) : lost;
    for (std::size_t i = 0; i < values[time].size(); ++i) {
      values[time][i] += double(scale * part.values[k][i]);
    }
  }
  error_of_sources += double(2 * unresolved);  // A solver need be no better than its source.
  has_lost_a_source = has_lost_a_source || term.is_lost();
}

std::vector<double> Field::sizes() const {
  std::vector<double> largest(values.size());
  std::transform(values.begin(), values.end(), largest.begin(), max_magnitude);
  if (is_timed) largest.assign(largest.size(), max_magnitude(largest));
  return largest;
}

double Field::relative_error(double least_error) const {
  const std::vector<double> largest = sizes();
  double worst = 0;
  for (std::size_t time = 0; time < errors.size(); ++time) {
    if (!(errors[time] < lost)) return HUGE_VAL;
    const double own = errors[time] - error_of_sources;
    if (own > least_error) worst = std::max(worst, own / largest[time]);
  }
  return worst;
}

void require_room_for_times(double bytes, const std::string& remedy) {
  if (const auto complaint = MemoryShare{}.shortage(bytes, remedy)) {
    throw option_error("times", *complaint);
  }
}

}  // namespace fracwalk
