#include "fracwalk/solver/solve.hpp"

#include <cmath>
#include <limits>

#include "fracwalk/core/phase.hpp"
#include "fracwalk/deterministic/deterministic.hpp"
#include "fracwalk/solver/check_options.hpp"
#include "fracwalk/solver/check_system.hpp"
#include "fracwalk/solver/time_order.hpp"
#include "fracwalk/walk/walk.hpp"

namespace fracwalk {
namespace {

System checked_input(const ExecutionSpace& space, const System& system, const Options& options,
                     const Communicator& ranks) {
  System checked;
  ranks.fail_together([&] {
    checked = checked_system(Queue(space), system, options);
    check_options(options, max_magnitude(to_host(checked.source)) > 0);
  });
  return checked;
}

/// Values beyond the range of a double become its largest, so that no output holds inf or NaN.
void flag_overflow(Result& result) {
  constexpr double largest = std::numeric_limits<double>::max();
  bool overflowed = false;
  for (std::size_t k = 0; k < result.values.size(); ++k) {
    if (std::isfinite(result.values[k]) && std::isfinite(result.std_errors[k])) continue;
    overflowed = true;
    result.values[k] = std::isfinite(result.values[k]) ? result.values[k]
                                                       : std::copysign(largest, result.values[k]);
    result.max_std_error = result.std_errors[k] = largest;
  }
  if (!overflowed) return;
  if (result.outcome != Outcome::stopped) result.outcome = Outcome::untrusted;
  result.warnings.emplace_back(
      "The result cannot be trusted: it overflows double precision. Scale down the "
      "initial vector and the source, or shorten the time.");
}

}  // namespace

Result solve(const System& system, const Options& options, const Communicator& ranks,
             const Monitor& monitor) {
  return solve(ExecutionSpace(), system, options, ranks, monitor);
}

Result solve(const ExecutionSpace& space, const System& system, const Options& options,
             const Communicator& ranks, const Monitor& monitor) {
  const Phase phase("solve");
  const System checked = checked_input(space, system, options, ranks);
  const TimeOrder order(checked, options);
  const double checking_seconds = phase.seconds();

  Result result;
  if (order.options().equation.times.empty()) {
    result.strategy.name = "none";
  } else if (options.method == Method::deterministic) {
    result = solve_deterministic(host_copy(checked), order.options(), ranks, monitor);
  } else {
    result = solve_by_walk(space, checked, order.options(), ranks, monitor);
  }
  order.restore(result);
  flag_overflow(result);
  result.seconds.tables += checking_seconds;
  return result;
}

Forecast forecast(const System& system, const Options& options, const Communicator& ranks) {
  const ExecutionSpace space;
  const System checked = checked_input(space, system, options, ranks);
  const TimeOrder order(checked, options);
  if (order.options().equation.times.empty()) {
    Forecast nothing;
    nothing.strategy.name = "none";
    return nothing;
  }
  if (options.method == Method::deterministic)
    return forecast_deterministic(host_copy(checked), order.options());
  return forecast_walk(space, checked, order.options(), ranks);
}

}  // namespace fracwalk
