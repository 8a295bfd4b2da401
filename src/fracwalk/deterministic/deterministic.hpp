// The deterministic solver. It needs checked input, and times that are positive and ascending.
#pragma once

#include <optional>
#include <string>

#include "fracwalk/core/phase.hpp"
#include "fracwalk/core/result.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/deterministic/constraints.hpp"
#include "fracwalk/deterministic/field_solver.hpp"

namespace fracwalk {

/// A guess at `Deterministic::expected_seconds` on so many ranks, which is mostly too low and far
/// sooner had. It takes a source in time as steady, and does not depend on threads or the clock.
double least_deterministic_seconds(const System& system, const Options& options, int ranks = 1);

/// How to go about a solve.
struct Approach {
  double widening = 1;  ///< As in FieldProblem.
  Routes routes = {};
};

/// The full vector, by ranks that each have some of its rows. Its calls are collective.
class Deterministic {
 public:
  /// `rows` are as a Halo takes them. Of the options it reads the equation and the tolerance.
  Deterministic(HostSystem rows, const Options& options, const Approach& approach = {},
                const Mail& mail = {});

  /// Why no solver fits the problem or the memory. `solve` and `forecast` then throw it, and the
  /// seconds are infinite.
  [[nodiscard]] const std::optional<SettingError>& refusal() const { return solver_.refusal(); }

  /// By a model with fixed constants.
  [[nodiscard]] double expected_seconds();
  /// A hopeful guess at those of one rank that factorises the whole matrix.
  [[nodiscard]] double least_factor_seconds() const;

  /// Of the rank's own rows. `should_stop` is told the share that is done, or 0 where that is not
  /// known, and must give every rank the same answer.
  [[nodiscard]] Result solve(const std::function<bool(double)>& should_stop = {});

  /// A short solve is its own forecast.
  [[nodiscard]] Forecast forecast();

 private:
  Stopwatch since_start_;
  HostSystem system_;
  Halo halo_;
  Equation equation_;
  Constraints constraints_;
  FieldProblem problem_;
  FieldSolver solver_;
};

/// Replaces the values and errors of a full vector by those of what `options` asks for. An error is
/// a bound, so those of a functional's terms add up. Collective where `mail` has several ranks,
/// each with its own rows of the vector.
void keep_outputs(Result& result, const Options& options, const Mail& mail = {});

}  // namespace fracwalk
