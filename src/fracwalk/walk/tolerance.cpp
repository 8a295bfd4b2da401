#include "fracwalk/walk/tolerance.hpp"

#include <algorithm>
#include <cmath>

namespace fracwalk {

std::uint64_t next_test(const BatchSchedule& schedule, std::uint64_t paths) {
  paths = std::max<std::uint64_t>({paths, 1024, schedule.largest(), schedule.paths_before(128)});
  std::uint64_t spacing = 1;
  while (8 * spacing <= paths) spacing *= 2;
  return (paths + spacing - 1) / spacing * spacing;
}

double paths_for_tolerance(const WalkSetUp& walk, const Result& result, std::uint64_t paths) {
  const double tolerance = walk.options.tolerance;
  double factor = std::pow(result.max_std_error / tolerance, 2);
  // Over the full vector the largest error is where most paths score. A lone entry may have had too
  // few scores for its error to be known, and then one more path must not be able to matter.
  for (std::size_t k = 0; !walk.problem.full_vector() && k < result.values.size(); ++k) {
    if (std::abs(result.values[k]) < 5 * result.std_errors[k]) {
      factor = std::max(factor, result.resolutions[k] / tolerance);
    }
  }
  const double needed = factor * double(paths);
  return walk.growth.is_hopeless(paths) ? std::max(needed, walk.growth.paths_needed(paths))
                                        : needed;
}

}  // namespace fracwalk
