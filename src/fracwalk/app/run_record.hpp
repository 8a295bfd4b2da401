#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "fracwalk/app/deck/names.hpp"
#include "fracwalk/app/exit_status.hpp"
#include "fracwalk/core/result.hpp"
#include "fracwalk/formats/curves.hpp"

namespace fracwalk {

/// One measurement, over the ranks.
struct Spread {
  double min = 0;
  double mean = 0;
  double max = 0;
};

struct ProblemSize {
  std::size_t nodes = 0;
  std::size_t unknowns = 0;
  std::size_t nonzeros = 0;
};

/// That of the observables, after a walk over the full field.
struct SecondSolve {
  Result result;
  double seconds;
};

/// What happened in a run: all that the summary and the report tell.
struct RunRecord {
  ProblemSize size;
  Result result;
  /// By rank, where each has only its own rows of the result.
  std::vector<std::uint64_t> hashes_of_rows;
  std::optional<SecondSolve> second;
  Curves curves;
  Verification verification;
  ExitStatus status = ExitStatus::done;

  struct Timers {
    Spread setup, solve, tables, survey, plan, walk, reduce;
  } timers;
  double output_seconds = 0;
  double verify_seconds = 0;
  double total_seconds = 0;
  Spread peak_bytes;

  /// The worse of the solves'.
  [[nodiscard]] Outcome outcome() const {
    return second ? std::max(result.outcome, second->result.outcome) : result.outcome;
  }

  /// The figure of merit.
  [[nodiscard]] double paths_per_second() const { return paths_over(timers.solve.max); }
  /// The same without the tables and the reductions.
  [[nodiscard]] double walk_paths_per_second() const { return paths_over(timers.walk.max); }

  [[nodiscard]] double paths_over(double seconds) const {
    const auto walked = double(result.paths - result.resumed_paths);
    return walked > 0 && seconds > 0 ? walked / seconds : 0;
  }
};

constexpr Names<3> names_of(Verification::Status /*any*/) {
  return {"unchecked", "passed", "failed"};
}

}  // namespace fracwalk
