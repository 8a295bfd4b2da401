#include "fracwalk/walk/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace fracwalk {
namespace {

struct CellValue {
  long double value;
  long double std_error;
  long double resolution;
};

/// A cell's error allows for this many scores more than were seen. One that no path has reached
/// then does not claim 0 ± 0, and a count of a few is as seldom six errors off as a large one.
constexpr long double unseen_scores = 3;

constexpr std::size_t cells_a_task = 1 << 13;

/// On the host's threads. Each takes whole tasks. nvcc compiles a lambda for the device too, which
/// has no `long double`, so the body leaves those to the functions that it calls.
void for_each_cell(std::size_t cells, const std::function<void(std::size_t)>& body) {
  const auto do_task = [&](std::size_t task) {
    const std::size_t end = std::min(cells, (task + 1) * cells_a_task);
    for (std::size_t cell = task * cells_a_task; cell < end; ++cell) body(cell);
  };
  if (cells <= cells_a_task) return do_task(0);
  using Tasks = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>;
  Kokkos::parallel_for("fracwalk::statistics", Tasks(0, cells / cells_a_task + 1), do_task);
  Kokkos::fence();
}

/// Σ size² over the batches of the first `paths` paths.
long double squared_sizes(const BatchSchedule& schedule, std::uint64_t paths) {
  const std::uint64_t whole = schedule.batches_within(paths);
  const auto rest = static_cast<long double>(paths - schedule.paths_before(whole));
  long double sum = rest * rest;
  std::uint64_t batch = 0;
  for (; batch < whole && schedule.size_of(batch) < schedule.largest(); ++batch) {
    sum += static_cast<long double>(schedule.size_of(batch)) * schedule.size_of(batch);
  }
  return sum + static_cast<long double>(whole - batch) * schedule.largest() * schedule.largest();
}

/// Estimates the mean score of a path, in a cell of one time. Sums are in the tally's units.
class CellEstimator {
 public:
  CellEstimator(const WalkSetUp& walk, std::size_t time, std::uint64_t paths)
      : walk_(walk),
        bounds_(walk.tables.bounds[time]),
        unit_(walk.tables.plan.units[time]),
        paths_(static_cast<long double>(paths)),
        squared_sizes_(squared_sizes(walk.tables.plan.schedule, paths)),
        one_score_(bounds_.one_score *
                   std::max(std::sqrt(walk.growth.at(paths)), walk.growth.largest_gain()) / paths_),
        resolution_(bounds_.one_path * std::max(walk.growth.at(paths), walk.growth.largest_gain()) /
                    paths_),
        burst_(bounds_.one_path / paths_) {}

  /// A path that scores many times may do so in one cell. Over the full vector, the other cells
  /// show how much that comes to: a variance is a mean times the size of such a burst.
  void learn_bursts(const Moments* cells) {
    const std::size_t outputs = walk_.tables.layout.outputs;
    std::vector<double> seen(outputs / cells_a_task + 1);
    for_each_cell(outputs, [&](std::size_t output) {
      raise_to_burst(cells[output], seen[output / cells_a_task]);
    });
    burst_ = std::min<long double>(burst_, *std::max_element(seen.begin(), seen.end()) / 4);
  }

  [[nodiscard]] CellValue of_output(const Moments& moments, std::size_t output,
                                    double share) const {
    const auto [mean, variance] = sample(moments);
    const long double stay = walk_.scores_a_stay.empty() ? 0 : walk_.scores_a_stay[output];
    const long double one_stay = std::min(bounds_.one_path, stay * bounds_.one_score);
    const long double burst = std::max(burst_, one_stay / paths_);
    // Once several bursts have been seen, the sample variance holds them.
    const long double unseen_share = mean == 0 ? 1 : 10 * variance / (10 * variance + mean * mean);
    // A heavy path stays as long as any other.
    const long double heavy = walk_.heavy_paths.unseen(
        output, {std::max(bounds_.one_score, one_stay), bounds_.one_path}, paths_);
    const long double unseen =
        std::max(unseen_scores * std::max(one_score_, burst * unseen_share), heavy);
    // A longer run will see some of what this one has not, and allow less for the rest.
    const long double seen_later = (1 - share) * unseen * unseen / (unseen_scores * unseen_scores);
    const long double squared = share * (std::max(variance, seen_later) + share * unseen * unseen);
    return {mean * unit_, std::sqrt(squared) * unit_, std::max(resolution_, heavy) * unit_};
  }

  [[nodiscard]] CellValue of_range(const Moments& moments) const {
    const auto [mean, variance] = sample(moments);
    return {mean * unit_, std::sqrt(variance + one_score_ * one_score_) * unit_,
            resolution_ * unit_};
  }

 private:
  void raise_to_burst(const Moments& moments, double& largest) const {
    if (moments.sum.low == 0) return;
    const auto [mean, variance] = sample(moments);
    if (2 * mean * mean > variance) largest = std::max(largest, double(variance / std::abs(mean)));
  }

  /// The mean, and its variance.
  [[nodiscard]] std::pair<long double, long double> sample(const Moments& moments) const {
    return {moments.sum.value() / paths_, paths_ * paths_ > squared_sizes_
                                              ? moments.variance(paths_, squared_sizes_)
                                              : resolution_ * resolution_ * paths_};
  }

  const WalkSetUp& walk_;
  ScoreBounds bounds_;
  long double unit_;
  long double paths_;
  long double squared_sizes_;
  // What these add to a mean.
  long double one_score_;
  long double resolution_;
  long double burst_;
};

/// What the sums for sources in time may have missed, at any one node.
long double unresolved_at(const WalkProblem& problem, std::size_t time) {
  long double sum = 0;
  for (const Term& term : problem.terms) sum += term.unresolved.empty() ? 0 : term.unresolved[time];
  return sum;
}

void store_output(const WalkSetUp& walk, const CellEstimator& estimator, const Moments& moments,
                  std::size_t time, std::size_t output, double share, double weight_sum,
                  Result& result) {
  const WalkProblem& problem = walk.problem;
  const std::size_t place = time * walk.tables.layout.outputs + output;
  const bool is_reached = problem.reachable[output];
  const CellValue cell = is_reached ? estimator.of_output(moments, output, share) : CellValue{};
  const long double size = !problem.full_vector() ? problem.weight_sizes[output]
                           : walk.mass.empty()    ? 1
                                                  : 1.0L / walk.mass[output];
  const long double missed = is_reached ? unresolved_at(problem, time) * weight_sum : 0;
  result.values[place] = double(cell.value * size + (walk.exact.empty() ? 0 : walk.exact[place]));
  result.std_errors[place] = double(cell.std_error * std::abs(size) + missed);
  result.resolutions[place] = double(cell.resolution * std::abs(size));
}

/// Of the values times any mass.
RangeSum range_sum(const WalkSetUp& walk, std::size_t time, std::size_t range, CellValue sum) {
  const TallyLayout& layout = walk.tables.layout;
  const bool is_all = range == layout.ranges;
  const std::size_t first = is_all ? 0 : layout.range_start(range);
  const std::size_t last = is_all ? layout.outputs : layout.range_start(range + 1);
  for (std::size_t output = first; !walk.exact.empty() && output < last; ++output) {
    sum.value +=
        walk.exact[time * layout.outputs + output] * (walk.mass.empty() ? 1 : walk.mass[output]);
  }
  sum.std_error += unresolved_at(walk.problem, time) * (last - first);
  return {time, first, last, double(sum.value), double(sum.std_error), double(sum.resolution)};
}

}  // namespace

void fill_result(const WalkSetUp& walk, const std::vector<Moments>& moments, std::uint64_t paths,
                 Result& result, double share) {
  const WalkProblem& problem = walk.problem;
  const TallyLayout& layout = walk.tables.layout;
  result.entries = layout.outputs;
  for (auto* column : {&result.values, &result.std_errors, &result.resolutions}) {
    column->resize(layout.times * layout.outputs);
  }
  result.range_sums.clear();
  result.range_weights = walk.mass;
  const std::vector<double> weight_sums = absolute_row_sums(problem.weights);

  for (std::size_t time = 0; time < layout.times; ++time) {
    CellEstimator estimator(walk, time, paths);
    const Moments* cells = &moments[layout.cell(time, 0)];
    if (problem.full_vector()) estimator.learn_bursts(cells);
    for_each_cell(layout.outputs, [&](std::size_t output) {
      store_output(walk, estimator, cells[output], time, output, share,
                   weight_sums.empty() ? 1 : weight_sums[output], result);
    });
    for (std::size_t range = 0; layout.ranges > 0 && range <= layout.ranges; ++range) {
      const CellValue cell = estimator.of_range(moments[layout.range_cell(time, range)]);
      result.range_sums.push_back(range_sum(walk, time, range, cell));
    }
  }
  result.max_std_error = max_magnitude(result.std_errors);
}

bool has_overflowed(const std::vector<Moments>& moments) {
  return std::any_of(moments.begin(), moments.end(),
                     [](const Moments& cell) { return cell.squares.high >> 63 != 0; });
}

}  // namespace fracwalk
