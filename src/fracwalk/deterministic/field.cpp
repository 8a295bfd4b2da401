#include "fracwalk/deterministic/field.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "fracwalk/core/option_error.hpp"

namespace fracwalk {
namespace {

/// No tolerance makes do with a larger share of the solution. Errors are estimated from how a
/// solver converges, and it may not have begun to.
constexpr double roughest_accuracy = 1e-3;

}  // namespace

double digits_for(const std::vector<Term>& terms, double tolerance) {
  if (tolerance == 0) return -std::log10(deterministic_accuracy);
  long double size = 0;
  for (const Term& term : terms) size += usual_size * term.scales.back();
  return std::clamp(double(std::log10(size / tolerance)), -std::log10(roughest_accuracy), 12.0);
}

Field FieldProblem::zero(std::size_t times, double error) const {
  Field field = Field::zero(times, rows(), error);
  field.ranks = ranks();
  return field;
}

double FieldProblem::least_error() const {
  return std::max(tolerance, died_away * largest_part(system.initial, ranks()));
}

double FieldProblem::allowed_error(const Term& term, std::size_t time, double size) const {
  if (tolerance == 0) return deterministic_accuracy * size;
  const long double share = 0.95 * tolerance / double(terms.size()) / term.scales[time];
  return double(std::min<long double>(share, roughest_accuracy * size));
}

double FieldProblem::shortfall(const Field& part, const Term& term, std::size_t first_time) const {
  const std::vector<double> sizes = part.sizes();
  double worst = 0;
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    if (!(part.errors[k] < lost)) return HUGE_VAL;
    if (part.errors[k] == 0) continue;
    worst = std::max(worst, part.errors[k] / allowed_error(term, first_time + k, sizes[k]));
  }
  return worst;
}

std::optional<SettingError> FieldProblem::lack_of_room(double bytes,
                                                       const std::string& remedy) const {
  const std::optional<std::string> own = memory.shortage(bytes, remedy);
  const auto first = int(ranks().min(own ? ranks().rank() : ranks().size()));
  if (first == ranks().size()) return std::nullopt;
  std::string complaint = own.value_or("");
  ranks().broadcast(complaint, first);
  return option_error("times", complaint);
}

void FieldProblem::require_room(double bytes, const std::string& remedy) const {
  if (const auto error = lack_of_room(bytes, remedy)) throw SettingError(*error);
}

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
    const long double response =
        term.is_timed ? scale * ranks.max(max_magnitude(part.values[k])) : 0;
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
  for (std::size_t time = 0; time < values.size(); ++time) {
    largest[time] = ranks.max(max_magnitude(values[time]));
  }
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

template <class Scalar>
double largest_part(const std::vector<Scalar>& values, const Communicator& ranks) {
  // In interleaved lanes, which run side by side. Only a sum keeps a NaN.
  constexpr std::size_t lanes = 8;
  const auto* parts = reinterpret_cast<const double*>(values.data());
  const std::size_t count = values.size() * sizeof(Scalar) / sizeof(double);
  double largest[lanes] = {};
  double sums[lanes] = {};
  const auto take = [&](std::size_t lane, double part) {
    largest[lane] = std::max(largest[lane], std::abs(part));
    sums[lane] += std::abs(part);
  };
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) take(lane, parts[i + lane]);
  }
  for (; i < count; ++i) take(0, parts[i]);
  const bool is_lost = std::any_of(sums, sums + lanes, [](double sum) { return std::isnan(sum); });
  return ranks.max(is_lost ? HUGE_VAL : *std::max_element(largest, largest + lanes));
}

template double largest_part(const std::vector<double>&, const Communicator&);
template double largest_part(const std::vector<Complex>&, const Communicator&);

bool has_both_signs(const std::vector<double>& values, const Communicator& ranks) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return ranks.any(*least < 0) && ranks.any(*most > 0);
}

}  // namespace fracwalk
