// The library's entry points. They throw InputError on bad input, print nothing and keep no state.
#pragma once

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/error.hpp"
#include "fracwalk/core/monitor.hpp"
#include "fracwalk/core/options.hpp"
#include "fracwalk/core/result.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {

/// Collective. Every rank passes the same system and options, and gets the same values and errors,
/// whose bits, for a walk, do not depend on the number of threads or ranks.
Result solve(const System& system, const Options& options, const Communicator& ranks = {},
             const Monitor& monitor = {});

/// The same, with the kernels of a walk on `space`. Work queued there before the call is waited
/// for.
Result solve(const ExecutionSpace& space, const System& system, const Options& options,
             const Communicator& ranks = {}, const Monitor& monitor = {});

/// Collective. Checks the input as `solve` does, and predicts its cost and error.
Forecast forecast(const System& system, const Options& options, const Communicator& ranks = {});

/// Collective. `deterministic`, whatever `options.method` is, for a system that no rank holds
/// whole. Each rank passes some rows, which follow those of the rank before and may be none. Its
/// matrix has the columns of the whole system, and its vectors have the values of its rows. The
/// options and the functions of time are the same on all, but of a functional a rank needs only the
/// weights of its rows. Of the full vector each rank gets its rows. Entries and functionals go to
/// all.
Result solve_rows(const System& rows, const Options& options, const Communicator& ranks,
                  const Monitor& monitor = {});

Forecast forecast_rows(const System& rows, const Options& options, const Communicator& ranks);

/// The entries and functionals of `options`, from a `deterministic` result for the full vector.
/// With `ranks` it is collective, and `field` is from `solve_rows`.
Result outputs_of_field(const Result& field, const Options& options,
                        const Communicator& ranks = {});

}  // namespace fracwalk
