// The deterministic solver. It needs checked input, and times that are positive and ascending.
#pragma once

#include <optional>
#include <string>

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/monitor.hpp"
#include "fracwalk/core/phase.hpp"
#include "fracwalk/core/result.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/deterministic/constraints.hpp"
#include "fracwalk/deterministic/field_solver.hpp"

namespace fracwalk {

/// As `Deterministic::least_seconds`, from kernels on the matrix where it lies. It takes a source
/// in time as steady, and does not depend on threads or the clock.
double least_deterministic_seconds(const System& system, const Options& options);

/// One process's solve.
class Deterministic {
 public:
  /// Keeps a reference to `options`. For `widening` see FieldProblem.
  Deterministic(HostSystem system, const Options& options, double widening = 1);

  /// Why no solver fits the problem or the memory. `solve` and `forecast` then throw it as a
  /// SettingError, and the seconds are infinite.
  [[nodiscard]] std::optional<std::string> refusal() const;

  /// By a model with fixed constants, for one core.
  [[nodiscard]] double expected_seconds();
  /// A guess at that which is mostly too low, and far sooner had.
  [[nodiscard]] double least_seconds() const { return solver_.least_seconds(); }

  /// `should_stop` is told the share that is done.
  [[nodiscard]] Result solve(const std::function<bool(double)>& should_stop = {});

  /// A short solve is its own forecast.
  [[nodiscard]] Forecast forecast();

 private:
  Stopwatch since_start_;
  HostSystem system_;
  const Options& options_;
  Constraints constraints_;
  FieldProblem problem_;
  FieldSolver solver_;
};

/// Collective. Rank 0 solves with `solver`, which the others need not have, and all get the result.
Result solve_on_root(Deterministic* solver, const Communicator& ranks, const Monitor& monitor);

Forecast forecast_on_root(Deterministic* solver, const Communicator& ranks);

/// Replaces the values and errors of a full vector by those of what `options` asks for. An error is
/// a bound, so those of a functional's terms add up.
void keep_outputs(Result& result, const Options& options);

}  // namespace fracwalk
