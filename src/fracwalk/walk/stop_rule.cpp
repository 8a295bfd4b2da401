#include "fracwalk/walk/stop_rule.hpp"

#include <algorithm>
#include <cmath>

namespace fracwalk {

std::uint64_t next_test(const WalkTables& tables, std::uint64_t paths) {
  const BatchSchedule& schedule = tables.plan.schedule;
  paths = std::max<std::uint64_t>({paths, 1024, schedule.largest(), schedule.paths_before(128)});
  std::uint64_t spacing = 1;
  while (8 * spacing <= paths) spacing *= 2;
  return (paths + spacing - 1) / spacing * spacing;
}

double paths_for_tolerance(const WalkTables& tables, const Result& result, std::uint64_t paths,
                           double tolerance) {
  double factor = std::pow(result.max_std_error / tolerance, 2);
  // Over the full vector the largest error is where most paths score. A lone entry may have had too
  // few scores for its error to be known, and then one more path must not be able to matter.
  for (std::size_t k = 0; tables.layout.ranges == 0 && k < result.values.size(); ++k) {
    if (std::abs(result.values[k]) < 5 * result.std_errors[k]) {
      factor = std::max(factor, result.resolutions[k] / tolerance);
    }
  }
  const double needed = factor * double(paths);
  return tables.growth.is_hopeless(paths) ? std::max(needed, tables.growth.paths_needed(paths))
                                          : needed;
}

}  // namespace fracwalk
