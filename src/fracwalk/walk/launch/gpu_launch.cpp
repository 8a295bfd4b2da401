#include "fracwalk/walk/launch/gpu_launch.hpp"

#include <algorithm>

#include "fracwalk/walk/launch/launch.hpp"
#include "fracwalk/walk/launch_shape.hpp"

namespace fracwalk {
namespace {

/// Moves a launch's batches from their slabs into the moments, and leaves the slabs clear.
struct Fold {
  /// How many threads sum one range of one slab.
  static constexpr std::size_t threads_a_range = 128;

  TallyLayout layout;
  BatchRange batches;
  Array<std::uint64_t> slabs;
  Array<Moments> moments;
  Array<Ordinal> place;  ///< Of each output within a slab, where the nodes are renumbered.

  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::size_t in_slab(std::size_t output) const {
    return output < place.size() ? place(output) : output;
  }

  KOKKOS_INLINE_FUNCTION void sum_range(std::size_t thread) const {
    const std::size_t range = thread / threads_a_range % layout.ranges;
    const Slab cells =
        slabs.data() + thread / threads_a_range / layout.ranges * layout.cells_a_time();
    std::uint64_t sum = 0;
    for (std::size_t output = layout.range_start(range) + thread % threads_a_range;
         output < layout.range_start(range + 1); output += threads_a_range) {
      sum += cells[in_slab(output)];
    }
    SharedTally{cells}.add(layout.range_cell(0, range), sum);
    SharedTally{cells}.add(layout.range_cell(0, layout.ranges), sum);
  }

  /// Returns the number of faults.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION int fold_cell(std::size_t cell) const {
    const std::size_t output = cell % layout.cells_a_time();
    int faults = 0;
    for (std::uint64_t batch = 0; batch < batches.count; ++batch) {
      std::uint64_t& total = slabs(batch * layout.cells() + cell - output + in_slab(output));
      if (total == 0) continue;
      if (cell == layout.alarm_cell()) {
        faults += total >= alarm_level ? 1 : 0;
      } else {
        moments(cell).add_batch(std::int64_t(total), batches[batch].paths);
      }
      total = 0;
    }
    return faults;
  }
};

std::uint64_t run_fold(const Queue& queue, const Fold& fold) {
  const TallyLayout& layout = fold.layout;
  if (layout.ranges > 0) {
    queue.for_each(
        "tally::sum_ranges",
        Index(fold.batches.count * layout.times * layout.ranges * Fold::threads_a_range),
        KOKKOS_LAMBDA(Index thread) { fold.sum_range(thread); });
  }
  return std::uint64_t(queue.max_of(
      "tally::fold", Index(layout.cells()),
      KOKKOS_LAMBDA(Index cell) { return fold.fold_cell(cell); }));
}

class GpuLauncher final : public Launcher {
 public:
  GpuLauncher(const Queue& queue, const WalkTables& tables)
      : Launcher(queue, tables, {gpu_slabs(tables.layout), 1}) {}

  [[nodiscard]] std::uint64_t round_size(const BatchRange& left, double timely_paths,
                                         double /*most_paths*/) const override {
    const double filling = double(full_launch_threads) / tables_.layout.walks_a_path;
    // A warp's threads should all have different slabs.
    constexpr std::uint64_t warp = 32;
    const std::uint64_t wanted = std::max(warp, left.count_for(std::max(filling, timely_paths)));
    return std::min({wanted, left.count, std::uint64_t(gpu_slabs(tables_.layout))});
  }

  [[nodiscard]] std::uint64_t threads_for(const BatchRange& batches) const override {
    return batches.paths() * tables_.layout.walks_a_path;
  }

  WalkCounts walk(const BatchRange& batches) override {
    KOKKOS_ASSERT(batches.count > 0 && batches.count <= gpu_slabs(tables_.layout));
    WalkCounts counts = std::visit(
        [&](const auto& kernel) { return walk_paths(queue_, kernel, batches, slabs_.data()); },
        *tables_.kernel);
    const Array<Ordinal> place =
        tables_.layout.ranges > 0 ? tables_.numbering.place : Array<Ordinal>();
    counts.faults += run_fold(queue_, {tables_.layout, batches, slabs_, moments_, place});
    return counts;
  }
};

}  // namespace

std::unique_ptr<Launcher> make_gpu_launcher(const Queue& queue, const WalkTables& tables) {
  return std::make_unique<GpuLauncher>(queue, tables);
}

}  // namespace fracwalk
