// Judging a result against an independent solution.
#pragma once

#include <optional>

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/monitor.hpp"
#include "fracwalk/core/options.hpp"
#include "fracwalk/core/result.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {

/// Says that A is (m / 2 half_width)² times the 5-point Dirichlet Laplacian on m × m points.
struct SquareGrid {
  Ordinal m;
  double half_width;
};

/// Compares `result` with the sine-transform solution where `grid` is given, and otherwise with the
/// deterministic solver. A deterministic result is compared with a second, different expansion.
/// Sources in time are cut and sampled afresh, at other times and more densely.
/// A right walk fails with a chance below 1e-5. One with too few paths to show a fault is
/// `unchecked`, as is one that the monitor stops. It is collective only among the `ranks` that are
/// given, which all pass the same and share the work.
Verification verify(const System& system, const Options& options, const Result& result,
                    const std::optional<SquareGrid>& grid = std::nullopt,
                    const Monitor& monitor = {}, const Communicator& ranks = {});

/// The same for a result of one entry at one time, whose value is known to within `error`.
Verification verify_value(const Options& options, const Result& result, double value, double error);

/// Collective. As `verify`, for a result of `solve_rows`.
Verification verify_rows(const System& rows, const Options& options, const Result& result,
                         const Communicator& ranks, const Monitor& monitor = {});

}  // namespace fracwalk
