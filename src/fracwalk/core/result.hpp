#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "fracwalk/core/options.hpp"

namespace fracwalk {

/// What the solver chose to do. It does not depend on threads or ranks.
struct Strategy {
  std::string name;  ///< "classic", "stride", "clock", "chebyshev", "faber" or "none".
  Estimator estimator = Estimator::endpoint;  ///< Never `automatic`.
  int stride = 1;                             ///< The most steps of P in one look-up.
  double mean_steps = 0;                      ///< A path, as expected without absorption.
  std::uint64_t batch_paths = 0;  ///< The largest batch: the least work that a thread takes on.
  double table_bytes = 0;
  double tally_bytes = 0;
  /// The predicted mean square of a surviving path's weight: about 1 without a sign problem.
  double variance_growth = 1;
  std::uint32_t exact_steps = 0;    ///< Summed exactly, before the paths begin.
  std::uint32_t steps_a_score = 0;  ///< For `every_step`.
  bool sorts_paths = false;         ///< Whether a CPU keeps its paths sorted by node.
  /// "forward" where paths go from the start and the sources, "adjoint" where from the outputs.
  std::string direction = {};
};

enum class Outcome {
  done,
  tolerance_not_reached,  ///< `paths` ran out first.
  untrusted,              ///< The errors may be far larger than stated: see `warnings`.
  stopped                 ///< `Monitor::should_stop` asked for it.
};

/// The sum of the entries [first, last) at one time. Its relative error is far smaller than any one
/// entry's, which makes it a sharp check.
struct RangeSum {
  std::size_t time;
  std::size_t first;
  std::size_t last;
  double value;
  double std_error;
  double resolution;  ///< As in Result.
};

struct Result {
  /// The number of entries: of `Options::entries` and `Options::functionals`, or else of rows.
  std::size_t entries = 0;
  /// Entry e at time k is element k × entries + e of these three.
  std::vector<double> values;
  /// For `deterministic`, an estimate of the error.
  std::vector<double> std_errors;
  /// How far one more path could move the value. Zero where the value is not random.
  std::vector<double> resolutions;
  std::vector<RangeSum> range_sums;   ///< For a walk over the full vector.
  std::vector<double> range_weights;  ///< Of each entry in those sums. Empty where all are 1.

  Outcome outcome = Outcome::done;
  std::vector<std::string> warnings;
  Strategy strategy;

  std::uint64_t paths = 0;          ///< Walked in all: over every rank and entry.
  std::uint64_t resumed_paths = 0;  ///< Those of `paths` that came from a saved state.
  std::uint64_t steps = 0;          ///< Steps or jumps taken; for `deterministic`, products.
  double max_std_error = 0;

  /// This rank's seconds in each part of the solve.
  struct Seconds {
    double tables = 0;  ///< All that comes before the paths, `survey` and `plan` included.
    double walk = 0;
    double reduce = 0;
    double survey = 0;
    double plan = 0;
  } seconds;

  std::uint64_t look_ups = 0;  ///< Moves drawn, less those from a saved state.
  /// This rank's launches of the walk's kernel, and their threads.
  struct Launches {
    std::uint64_t count = 0;
    std::uint64_t least_threads = 0;  ///< Leaves out the last of several.
    std::uint64_t most_threads = 0;
    /// The paths of one entry and the seconds of the last few hundred, from when batches were at
    /// their largest.
    std::vector<std::pair<std::uint64_t, double>> last_rounds;
  } launches;

  Method method = Method::fast;      ///< The one that ran. Never `automatic`.
  std::string choice;                ///< Why `automatic` chose it. Otherwise empty.
  std::uint64_t paths_checksum = 0;  ///< Of the sums of a walk's scores.
};

/// How a result compares with an independent solution.
struct Verification {
  enum class Status { unchecked, passed, failed };
  Status status = Status::unchecked;
  std::string reference;  ///< What the result was compared with, such as "sine transform".
  double max_abs_error = 0;
  /// The largest error as a fraction of what chance allows. Above 1 the check fails.
  double worst_ratio = 0;
  std::string reason;  ///< Why it failed, or why it could not be checked.
  /// The least fault, as a share of every value, that the check would notice.
  double sensitivity = 0;
};

/// What a run would take, from a short pilot.
struct Forecast {
  Strategy strategy;
  std::uint64_t paths = 0;  ///< In all, to reach `paths` or the tolerance.
  double seconds = 0;
  double max_std_error = 0;
  Outcome outcome = Outcome::done;
  std::vector<std::string> warnings;
  Method method = Method::fast;  ///< As in Result.
  std::string choice = {};
};

}  // namespace fracwalk
