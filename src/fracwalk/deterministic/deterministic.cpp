#include "fracwalk/deterministic/deterministic.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/memory.hpp"
#include "fracwalk/core/phase.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/deterministic/series.hpp"

namespace fracwalk {
namespace {

/// The segment [−max Σ_j |a_ij|, 0]. By Gershgorin's theorem it holds a spectrum that is real and
/// not positive, as that of B⁻¹K is.
Ellipse spectral_segment(const HostMatrix& a) {
  return {0, std::max(max_magnitude(absolute_row_sums(a)) / 2, std::numeric_limits<double>::min()),
          1};
}

double require_summable(const Term& term, const Equation& equation, const Ellipse& segment) {
  const double terms = series_terms(term, equation, segment);
  if (terms <= max_expansion_terms) return terms;
  throw SettingError("equation.time",
                     concat("needs more than ", rounded(max_expansion_terms),
                            " products with the matrix. Shorten the time, coarsen the mesh, "
                            "or check the matrix's units."));
}

/// Collective, since ranks can have different limits.
void require_room(double numbers_a_time, const Equation& equation, const Communicator& ranks) {
  const MemoryShare memory{ranks.ranks_on_node()};
  ranks.fail_together([&] {
    memory.require(sizeof(double) * numbers_a_time * double(equation.times.size()), "equation.time",
                   "Ask for fewer or shorter times.");
  });
}

/// Tries ever rounder and larger regions until one keeps enough digits. A region that misses the
/// spectrum shows that within a few products, so no test of symmetry is needed.
class RegionSearch {
 public:
  RegionSearch(const HostMatrix& a, const Term& term, const Equation& equation,
               const Communicator& ranks, const SeriesPoll& poll)
      : a_(a), term_(term), equation_(equation), ranks_(ranks), poll_(poll) {}

  SeriesSum run(const Ellipse& segment) && {
    attempt(segment);
    attempt({0, segment.half_width, 0.9});
    for (const double stretch : {1, 4, 16}) {
      // A solution that grows or dies away needs the circle to end where the spectrum does.
      Ellipse circle{0, stretch * segment.half_width, 0};
      for (int shifts = 0; shifts < 3; ++shifts) {
        const double shift = circle.half_width * (attempt(circle) - 1);
        if (std::abs(shift) * std::pow(equation_.times.back(), equation_.alpha) < 0.1) break;
        circle = {circle.right + shift, circle.half_width + shift, 0};
      }
    }
    best_.products = products_;
    return std::move(best_);
  }

 private:
  [[nodiscard]] bool is_settled() const {
    return best_.stopped || best_.relative_error() <= deterministic_accuracy / 2;
  }

  /// Returns the growth of the vectors.
  double attempt(const Ellipse& ellipse) {
    if (is_settled()) return 1;
    const double terms = series_terms(term_, equation_, ellipse);
    // A sum that has digits, but too few, does not justify a far longer one.
    const double most_terms =
        best_.relative_error() < 1e-3 ? std::max(1e5, 10 * double(products_)) : max_expansion_terms;
    if (!(terms <= std::min(most_terms, max_expansion_terms))) return 1;
    require_room(2 * terms + 6.0 * a_.rows, equation_, ranks_);
    SeriesSum sum = sum_series(a_, term_, equation_, ellipse, poll_);
    products_ += sum.products;
    const double growth = sum.growth;
    const bool stopped = sum.stopped;
    if (best_.values.empty() || (!sum.values.empty() && sum.errors.back() < best_.errors.back())) {
      best_ = std::move(sum);
    }
    best_.stopped = stopped;
    return growth;
  }

  const HostMatrix& a_;
  const Term& term_;
  const Equation& equation_;
  const Communicator& ranks_;
  const SeriesPoll& poll_;
  SeriesSum best_;
  std::uint64_t products_ = 0;
};

/// The solution over all rows, by time.
struct Solution {
  std::vector<std::vector<double>> values;
  std::vector<double> errors;

  void add(const SeriesSum& sum, const Term& term, const Equation& equation) {
    for (std::size_t time = 0; time < values.size(); ++time) {
      if (sum.values.empty()) {
        errors[time] = std::numeric_limits<double>::max();
        continue;
      }
      const long double scale = term.scale(equation.alpha, equation.times[time]);
      errors[time] = std::min(errors[time] + double(scale * sum.errors[time]),
                              std::numeric_limits<double>::max());
      for (std::size_t i = 0; i < values[time].size(); ++i)
        values[time][i] += double(scale * sum.values[time][i]);
    }
  }
};

void report(const Solution& solution, const Options& options, Result& result) {
  for (std::size_t time = 0; time < solution.values.size(); ++time) {
    const std::vector<double>& values = solution.values[time];
    append_entries(values.data(), values.size(), options, result);
    result.std_errors.resize(result.values.size(), solution.errors[time]);

    const double largest = max_magnitude(values);
    if (result.outcome == Outcome::done &&
        solution.errors[time] > deterministic_accuracy * largest) {
      result.outcome = Outcome::untrusted;
      const std::string error =
          solution.errors[time] < 1e300
              ? concat("that entry is ", rounded(largest), " and the error may be ",
                       rounded(solution.errors[time]))
              : "no expansion kept any digit";
      result.warnings.push_back(
          concat("The deterministic solver could not reach ", deterministic_accuracy,
                 " of the largest entry at t = ", options.equation.times[time], ": ", error,
                 ". The solution grows, oscillates or dies away too fast. Shorten the time."));
    }
  }
  result.entries = result.values.size() / solution.values.size();
  result.resolutions.resize(result.values.size());
  result.max_std_error = max_magnitude(solution.errors);
  if (result.outcome == Outcome::done && options.tolerance > 0 &&
      result.max_std_error > options.tolerance) {
    result.outcome = Outcome::tolerance_not_reached;
    result.warnings.push_back(concat("run.tolerance ", options.tolerance,
                                     " is below the deterministic solver's error of ",
                                     rounded(result.max_std_error), ". Raise it."));
  }
}

}  // namespace

void append_entries(const double* values, std::size_t rows, const Options& options,
                    Result& result) {
  if (options.entries.empty()) result.values.insert(result.values.end(), values, values + rows);
  for (const Ordinal entry : options.entries) result.values.push_back(values[entry]);
}

Result solve_deterministic(const HostSystem& system, const Options& options,
                           const Communicator& ranks, const Monitor& monitor, double widening) {
  const Phase phase("series");
  const Equation& equation = options.equation;
  const SeriesPoll poll = [&](double done) {
    if (monitor.on_progress && ranks.is_root())
      monitor.on_progress({done, phase.seconds() * (1 - done) / done, 0});
    return monitor.should_stop && ranks.any(monitor.should_stop());
  };

  Result result;
  result.strategy.name = "chebyshev";
  const Ellipse segment = spectral_segment(system.a).scaled(widening);
  const std::size_t times = equation.times.size();
  require_room(6.0 * system.a.rows, equation, ranks);
  Solution solution{{times, std::vector<double>(system.a.rows)}, std::vector<double>(times)};
  for (const Term& term : solution_terms(system, equation)) {
    require_summable(term, equation, segment);
    const SeriesSum sum = result.outcome == Outcome::stopped
                              ? SeriesSum{}
                              : RegionSearch(system.a, term, equation, ranks, poll).run(segment);
    solution.add(sum, term, equation);
    result.steps += sum.products;
    if (!sum.on_segment) result.strategy.name = "faber";
    if (sum.stopped) result.outcome = Outcome::stopped;
  }
  report(solution, options, result);
  result.strategy.mean_steps = double(result.steps);
  result.seconds.walk = phase.seconds();
  return result;
}

Forecast forecast_deterministic(const HostSystem& system, const Options& options) {
  Forecast forecast;
  forecast.strategy.name = "chebyshev";
  const Ellipse segment = spectral_segment(system.a);
  for (const Term& term : solution_terms(system, options.equation)) {
    forecast.strategy.mean_steps += require_summable(term, options.equation, segment);
    const long double scale = term.scale(options.equation.alpha, options.equation.times.back());
    forecast.max_std_error += double(deterministic_accuracy * scale);
  }
  forecast.strategy.table_bytes =
      double(system.a.value.size() * (sizeof(double) + sizeof(Ordinal)));
  forecast.strategy.tally_bytes =
      3 * sizeof(double) * double(options.equation.times.size()) * system.a.rows;
  forecast.seconds = forecast.strategy.mean_steps * time_product(system.a);
  return forecast;
}

}  // namespace fracwalk
