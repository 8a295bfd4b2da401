#include "fracwalk/deterministic/deterministic.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "fracwalk/core/phase.hpp"
#include "fracwalk/core/queue.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/deterministic/hidden_mass.hpp"

namespace fracwalk {
namespace {

constexpr double short_solve_seconds = 0.4;

Halo with_mass(const Mail& mail, HostSystem& system) {
  Halo halo(mail, system);
  if (system.mass.empty()) system.mass = hidden_mass(system.a, halo);
  return halo;
}

constexpr const char* stalled_warning =
    "The result cannot be trusted: multigrid did not converge. The matrix is far from one of "
    "diffusion and drift, or the solution grows very fast, or an insulated body has long settled. "
    "Shorten the time, or make the problem small enough for one rank to factorise.";

/// Traps can take all but a trace of a mobile start, while the scalar function keeps the rounding
/// of the whole.
void add_rounding_of_mobile_start(const FieldProblem& problem, Field& field) {
  if (problem.equation.start != Start::mobile) return;
  const double rounding = std::numeric_limits<double>::epsilon() *
                          largest_part(problem.system.initial, problem.ranks());
  for (std::size_t time = 0; time < field.errors.size(); ++time) {
    if (problem.equation.times[time] > 0)
      field.errors[time] = std::max(field.errors[time], rounding);
  }
}

void judge(const Field& field, const FieldProblem& problem, Result& result) {
  const double least_error = problem.least_error();
  if (field.has_lost_a_source) {
    result.outcome = Outcome::untrusted;
    result.warnings.assign(1, lost_source_warning);
    return;
  }
  const std::vector<double> sizes = field.sizes();
  for (std::size_t time = 0; time < sizes.size(); ++time) {
    const double own = field.errors[time] - field.error_of_sources;
    if (problem.tolerance > 0 && field.errors[time] <= problem.tolerance) continue;
    const bool is_accurate = own <= field.accuracy() * sizes[time];
    if (is_accurate && field.errors[time] <= 0.01 * sizes[time]) continue;
    if (is_accurate || own <= least_error) {
      result.warnings.assign(
          1, concat("By t = ", problem.equation.times[time],
                    " the solution has died away, and has few or no digits above its error of ",
                    rounded(field.errors[time]), "."));
      continue;
    }
    result.outcome = Outcome::untrusted;
    if (field.has_stalled) return result.warnings.assign(1, stalled_warning);
    const std::string error = field.errors[time] < lost
                                  ? concat("that entry is ", rounded(sizes[time]),
                                           " and the error may be ", rounded(field.errors[time]))
                                  : "no expansion kept any digit";
    result.warnings.assign(
        1, concat("The deterministic solver could not reach ", field.accuracy(),
                  " of the largest entry at t = ", problem.equation.times[time], ": ", error,
                  ". The solution grows, oscillates or dies away too fast, or the matrix's entries "
                  "differ by too many digits. Shorten the time."));
    return;
  }
}

}  // namespace

Deterministic::Deterministic(HostSystem rows, const Options& options, const Approach& approach,
                             const Mail& mail)
    : system_(std::move(rows)),
      halo_(with_mass(mail, system_)),
      equation_(options.equation),
      constraints_(system_, equation_, halo_),
      problem_{system_,
               equation_,
               solution_terms(system_, equation_, halo_.ranks()),
               {},
               approach.widening,
               options.tolerance,
               approach.routes,
               halo_},
      solver_(problem_) {}

double Deterministic::least_factor_seconds() const { return solver_.guessed_seconds_of_factors(); }

double Deterministic::expected_seconds() {
  return solver_.refusal() ? HUGE_VAL : solver_.cost().seconds;
}

Result Deterministic::solve(const std::function<bool(double)>& should_stop) {
  if (const auto& error = solver_.refusal()) throw SettingError(*error);
  const Phase phase("deterministic");
  problem_.poll = [&](double done) {
    if (should_stop && should_stop(done)) throw Stopped{};
  };
  Result result;
  Field field;
  try {
    field = solver_.solve();
    constraints_.restore(field);
    add_rounding_of_mobile_start(problem_, field);
  } catch (const Stopped&) {
    field = problem_.zero(equation_.times.size(), lost);
    field.strategy = solver_.cost().strategy;
    result.outcome = Outcome::stopped;
  }
  result.entries = problem_.rows();
  for (std::size_t time = 0; time < field.values.size(); ++time) {
    result.values.insert(result.values.end(), field.values[time].begin(), field.values[time].end());
    result.std_errors.resize(result.values.size(), field.errors[time]);
  }
  result.resolutions.assign(result.values.size(), 0);
  result.max_std_error = max_magnitude(field.errors);
  if (result.outcome != Outcome::stopped) judge(field, problem_, result);
  if (const auto advice = solver_.advice()) result.warnings.push_back(*advice);
  result.strategy.name = field.strategy;
  result.strategy.mean_steps = double(result.steps = field.steps);
  result.seconds.walk = phase.seconds();
  return result;
}

Forecast Deterministic::forecast() {
  if (const auto& error = solver_.refusal()) throw SettingError(*error);
  const FieldCost cost = solver_.cost();
  Forecast forecast{{cost.strategy}, 0, since_start_.seconds() + cost.seconds, 0,
                    Outcome::done,   {}};
  forecast.strategy.mean_steps = cost.steps;
  if (cost.seconds < short_solve_seconds) {
    const Result result = solve();
    forecast = {result.strategy, 0, since_start_.seconds(), result.max_std_error, result.outcome,
                result.warnings};
  } else {
    for (const Term& term : problem_.terms) {
      const double accuracy = term.is_timed ? duhamel_accuracy : deterministic_accuracy;
      forecast.max_std_error += double(accuracy * term.scales.back());
    }
    if (problem_.tolerance > 0) forecast.max_std_error = problem_.tolerance / 2;
    if (const auto advice = solver_.advice()) forecast.warnings.push_back(*advice);
  }
  forecast.strategy.table_bytes = cost.bytes;
  forecast.strategy.tally_bytes =
      3 * sizeof(double) * double(equation_.times.size()) * problem_.bounds.rows;
  return forecast;
}

void keep_outputs(Result& result, const Options& options, const Mail& mail) {
  const Communicator& ranks = mail.ranks();
  if (!options.full_vector()) {
    const std::size_t rows = result.entries;
    const std::vector<std::size_t> starts = mail.starts(rows);
    const std::size_t first_row = starts[ranks.rank()];
    const HostMatrix outputs = outputs_of(options, Ordinal(starts.back()));
    const std::vector<double> values = std::exchange(result.values, {});
    const std::vector<double> errors = std::exchange(result.std_errors, {});
    const auto times = std::size_t(ranks.max(rows > 0 ? double(values.size()) / double(rows) : 0));
    for (std::size_t time = 0; time < times; ++time) {
      for (Ordinal output = 0; output < outputs.rows; ++output) {
        long double value = 0;
        long double error = 0;
        for (Offset k = outputs.row_start[output]; k < outputs.row_start[output + 1]; ++k) {
          const auto row = std::size_t(outputs.column[k]);
          if (row < first_row || row >= first_row + rows) continue;
          const long double weight = outputs.value[k];
          value += weight * values[time * rows + row - first_row];
          error += std::abs(weight) * errors[time * rows + row - first_row];
        }
        result.values.push_back(double(value));
        result.std_errors.push_back(double(std::min<long double>(error, lost)));
      }
    }
    mail.add_up(result.values.data(), result.values.size());
    mail.add_up(result.std_errors.data(), result.std_errors.size());
    for (double& error : result.std_errors) error = std::min(error, lost);
    result.entries = outputs.rows;
  }
  result.resolutions.assign(result.values.size(), 0);
  result.max_std_error = ranks.max(max_magnitude(result.std_errors));
}

}  // namespace fracwalk
