#include "fracwalk/deterministic/deterministic.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <utility>

#include "fracwalk/core/phase.hpp"
#include "fracwalk/core/queue.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/special/spectrum.hpp"

namespace fracwalk {
namespace {

constexpr double short_solve_seconds = 0.4;

HostSystem with_mass(HostSystem system) {
  if (system.mass.empty()) system.mass = hidden_mass(system.a);
  return system;
}

void judge(const Field& field, double least_error, const Options& options, Result& result) {
  if (field.has_lost_a_source) {
    result.outcome = Outcome::untrusted;
    result.warnings.assign(1, lost_source_warning);
    return;
  }
  const std::vector<double> sizes = field.sizes();
  for (std::size_t time = 0; time < sizes.size(); ++time) {
    const double own = field.errors[time] - field.error_of_sources;
    const bool is_accurate = own <= field.accuracy() * sizes[time];
    if (is_accurate && field.errors[time] <= 0.01 * sizes[time]) continue;
    if (is_accurate || own <= least_error) {
      result.warnings.assign(
          1, concat("By t = ", options.equation.times[time],
                    " the solution has died away, and has few or no digits above its error of ",
                    rounded(field.errors[time]), "."));
      continue;
    }
    result.outcome = Outcome::untrusted;
    const std::string error = field.errors[time] < lost
                                  ? concat("that entry is ", rounded(sizes[time]),
                                           " and the error may be ", rounded(field.errors[time]))
                                  : "no expansion kept any digit";
    result.warnings.assign(
        1, concat("The deterministic solver could not reach ", field.accuracy(),
                  " of the largest entry at t = ", options.equation.times[time], ": ", error,
                  ". The solution grows, oscillates or dies away too fast, or the matrix's entries "
                  "differ by too many digits. Shorten the time."));
    return;
  }
  if (options.tolerance > 0 && result.max_std_error > options.tolerance) {
    result.outcome = Outcome::tolerance_not_reached;
    result.warnings.push_back(concat("`tolerance` ", options.tolerance,
                                     " is below the deterministic solver's error of ",
                                     rounded(result.max_std_error), ". Raise it."));
  }
}

/// What a Result and a Forecast have in common.
template <class Answer>
void broadcast_verdict(const Communicator& ranks, Answer& answer) {
  Strategy& strategy = answer.strategy;
  std::vector<double> numbers{answer.max_std_error,        strategy.mean_steps,
                              strategy.table_bytes,        strategy.tally_bytes,
                              double(int(answer.outcome)), double(answer.warnings.size())};
  ranks.broadcast(numbers);
  answer.max_std_error = numbers[0];
  strategy.mean_steps = numbers[1];
  strategy.table_bytes = numbers[2];
  strategy.tally_bytes = numbers[3];
  answer.outcome = Outcome(int(numbers[4]));
  answer.warnings.resize(std::size_t(numbers[5]));
  for (std::string& warning : answer.warnings) ranks.broadcast(warning);
  ranks.broadcast(strategy.name);
}

}  // namespace

Deterministic::Deterministic(HostSystem system, const Options& options, double widening)
    : system_(with_mass(std::move(system))),
      options_(options),
      constraints_(system_, options.equation),
      problem_{system_, options.equation, solution_terms(system_, options.equation), {}, widening},
      solver_(problem_) {}

std::optional<std::string> Deterministic::refusal() const {
  if (const auto& error = solver_.refusal()) return error->what();
  return std::nullopt;
}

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
  } catch (const Stopped&) {
    field = Field::zero(options_.equation.times.size(), problem_.rows(), lost);
    field.strategy = solver_.cost().strategy;
    result.outcome = Outcome::stopped;
  }
  result.entries = problem_.rows();
  for (std::size_t time = 0; time < field.values.size(); ++time) {
    result.values.insert(result.values.end(), field.values[time].begin(), field.values[time].end());
    result.std_errors.resize(result.values.size(), field.errors[time]);
  }
  keep_outputs(result, options_);
  if (result.outcome != Outcome::stopped) judge(field, problem_.least_error(), options_, result);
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
  }
  forecast.strategy.table_bytes = cost.bytes;
  forecast.strategy.tally_bytes =
      3 * sizeof(double) * double(options_.equation.times.size() * problem_.rows());
  return forecast;
}

// The other ranks only vote on stopping, whenever rank 0 asks, until it says that it is over.
Result solve_on_root(Deterministic* solver, const Communicator& ranks, const Monitor& monitor) {
  const Stopwatch watch;
  std::exception_ptr failure;
  const auto guarded = [&](const std::function<void()>& work) {
    try {
      work();
    } catch (...) {
      failure = std::current_exception();
    }
  };
  const auto vote = [&] {
    bool stops = false;
    guarded([&] { stops = monitor.should_stop && monitor.should_stop(); });
    return ranks.any(stops || failure);
  };

  Result result;
  if (ranks.is_root()) {
    double shown = 0;
    guarded([&] {
      result = solver->solve([&](double done) {
        if (monitor.on_progress && done > 0 && watch.seconds() > shown + 1) {
          shown = watch.seconds();
          monitor.on_progress({done, shown * (1 - done) / done, 0});
        }
        return !ranks.any(false) && vote();
      });
    });
  }
  while (!ranks.any(ranks.is_root())) vote();
  ranks.fail_together([&] {
    if (failure) std::rethrow_exception(failure);
  });
  broadcast_verdict(ranks, result);
  for (auto* column : {&result.values, &result.std_errors, &result.resolutions}) {
    ranks.broadcast(*column);
  }
  result.entries = std::size_t(ranks.max(double(result.entries)));
  result.steps = std::uint64_t(result.strategy.mean_steps);
  return result;
}

Forecast forecast_on_root(Deterministic* solver, const Communicator& ranks) {
  Forecast forecast;
  ranks.fail_together([&] {
    if (ranks.is_root()) forecast = solver->forecast();
  });
  broadcast_verdict(ranks, forecast);
  forecast.seconds = ranks.max(forecast.seconds);
  return forecast;
}

void keep_outputs(Result& result, const Options& options) {
  if (!options.full_vector()) {
    const std::size_t rows = result.entries;
    const HostMatrix outputs = outputs_of(options, Ordinal(rows));
    const std::vector<double> values = std::exchange(result.values, {});
    const std::vector<double> errors = std::exchange(result.std_errors, {});
    for (std::size_t first = 0; first < values.size(); first += rows) {
      for (Ordinal output = 0; output < outputs.rows; ++output) {
        long double value = 0;
        long double error = 0;
        for (Offset k = outputs.row_start[output]; k < outputs.row_start[output + 1]; ++k) {
          const long double weight = outputs.value[k];
          value += weight * values[first + outputs.column[k]];
          error += std::abs(weight) * errors[first + outputs.column[k]];
        }
        result.values.push_back(double(value));
        result.std_errors.push_back(double(std::min<long double>(error, lost)));
      }
    }
    result.entries = outputs.rows;
  }
  result.resolutions.assign(result.values.size(), 0);
  result.max_std_error = max_magnitude(result.std_errors);
}

}  // namespace fracwalk
