// The launch for CPUs. A thread takes whole batches and has slabs of its own, so while threads walk
// they share nothing that is written.
#include <algorithm>
#include <mutex>

#include "fracwalk/walk/kernels/flight.hpp"
#include "fracwalk/walk/launch/launch.hpp"

namespace fracwalk {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace;

Host host_of(const Queue& queue) {
  return [](const auto& space) -> Host {
    if constexpr (std::is_same_v<decltype(space), const Host&>) {
      return space;
    } else {
      return {};
    }
  }(queue.space());
}

template <class Walk>
WalkCounts walk_batches(const Walk& walk, const BatchRange& batches, Slab slabs,
                        Flight& /*unused*/) {
  const TallyLayout& layout = walk.ends.layout;
  WalkCounts counts;
  for (std::uint64_t batch = 0; batch < batches.count; ++batch) {
    const PrivateTally tally{slabs + batch * layout.cells()};
    for (std::uint32_t term = 0; term < walk.ends.terms; ++term) {
      for (std::uint32_t entry = 0; entry < layout.walks_a_path; ++entry) {
        Path path{batches[batch], 0, entry, term};
        const BatchKey key = walk.ends.key(path);
        for (; path.number < path.batch.paths && counts.faults == 0; ++path.number) {
          counts += walk.walk(path, key, tally);
        }
      }
    }
  }
  return counts;
}

WalkCounts walk_batches(const LeapWalk& walk, const BatchRange& batches, Slab slabs,
                        Flight& flight) {
  return flight.walk(walk, batches, slabs);
}

class CpuLauncher final : public Launcher {
 public:
  CpuLauncher(const Queue& queue, const WalkTables& tables, const TallySize& size)
      : Launcher(queue, tables, size),
        space_(host_of(queue)),
        tokens_(space_),
        flights_(tokens_.size(), Flight(tables.plan.is_sorted)),
        slabs_a_thread_(size.slabs / flights_.size()),
        moment_locks_(size.moments) {}

  [[nodiscard]] std::uint64_t round_size(const BatchRange& left, double timely_paths,
                                         double most_paths) const override {
    const std::uint64_t threads = flights_.size();
    // A round ends with threads idle for half a batch, and sorting gains with the paths in flight.
    double efficient = threads > 1 ? 25.0 * left[0].paths : 0;
    if (tables_.plan.is_sorted) efficient = std::max<double>(efficient, flight_paths());
    const double paths = std::max(timely_paths, std::min(double(threads) * efficient, most_paths));
    const std::uint64_t count = (left.count_for(paths) + threads - 1) / threads * threads;
    return left.count < count + count / 4 ? left.count : count;
  }

  [[nodiscard]] std::uint64_t threads_for(const BatchRange& /*batches*/) const override {
    return flights_.size();
  }

  WalkCounts walk(const BatchRange& batches) override {
    // A task's batches fly together. It has enough paths to fill a flight, if slabs allow.
    const std::uint64_t threads = flights_.size();
    const std::uint64_t by_slabs = (batches.count - 1) / slabs_a_thread_ + 1;
    const std::uint64_t by_paths = batches.paths() / std::max<std::uint64_t>(1, flight_paths());
    const std::uint64_t tasks =
        std::min(batches.count, (std::max(by_slabs, by_paths) + threads - 1) / threads * threads);

    using Tasks = Kokkos::RangePolicy<Host, Kokkos::Schedule<Kokkos::Dynamic>>;
    WalkCounts counts;
    Kokkos::parallel_reduce(
        "fracwalk::walk::batches", Tasks(space_, 0, tasks).set_chunk_size(1),
        [&](std::uint64_t task, std::uint64_t& steps, std::uint64_t& look_ups,
            std::uint64_t& faults) {
          const auto thread = tokens_.acquire();
          const WalkCounts own = walk_task(batches.hand(task, tasks), thread);
          tokens_.release(thread);
          steps += own.steps;
          look_ups += own.look_ups;
          faults += own.faults;
        },
        counts.steps, counts.look_ups, counts.faults);
    space_.fence();
    return counts;
  }

 private:
  /// Of one entry.
  [[nodiscard]] std::uint64_t flight_paths() const {
    const std::uint64_t room = slabs_a_thread_ * tables_.plan.schedule.largest();
    if (tables_.plan.walk != WalkKind::leap) return 1;
    return std::min(room, flights_.front().capacity() / tables_.layout.walks_a_path);
  }

  WalkCounts walk_task(const BatchRange& batches, std::size_t thread) {
    const std::size_t cells = tables_.layout.cells();
    const Slab slabs = slabs_.data() + thread * slabs_a_thread_ * cells;
    WalkCounts counts = std::visit(
        [&](const auto& kernel) { return walk_batches(kernel, batches, slabs, flights_[thread]); },
        *tables_.kernel);

    const std::size_t copy = thread * moment_locks_.size() / flights_.size();
    const std::lock_guard lock(moment_locks_[copy]);
    for (std::uint64_t batch = 0; batch < batches.count; ++batch) {
      const Slab slab = slabs + batch * cells;
      if (std::exchange(slab[tables_.layout.alarm_cell()], 0) >= alarm_level) ++counts.faults;
      for (std::size_t time = 0; time < tables_.layout.times; ++time) {
        const std::size_t first = tables_.layout.cell(time, 0);
        fold(slab + first, moments_.data() + copy * cells + first, batches[batch].paths);
      }
    }
    return counts;
  }

  /// Moves one time's cells from the slab into the moments, and leaves them clear.
  void fold(Slab slab, Moments* moments, std::uint32_t paths) const {
    const TallyLayout layout = tables_.layout;
    const Ordinal* user_node = layout.ranges > 0 ? tables_.numbering.node.data() : nullptr;
    // Short walks leave most cells empty, and a block of them is tested at once.
    constexpr std::size_t block = 32;
    std::size_t near = 0;
    for (std::size_t first = 0; first < layout.outputs; first += block) {
      std::uint64_t any = 0;
      if (first + block > layout.outputs) any = 1;
      for (std::size_t k = 0; first + block <= layout.outputs && k < block; ++k)
        any |= slab[first + k];
      for (std::size_t k = first; any != 0 && k < std::min(first + block, layout.outputs); ++k) {
        if (slab[k] == 0) continue;
        const std::size_t output = user_node != nullptr ? user_node[k] : k;
        if (layout.ranges > 0) {
          // The next cell is mostly in the same range, which spares a division.
          if (output * layout.ranges - near * layout.outputs >= layout.outputs)
            near = layout.range_of(output);
          slab[layout.range_cell(0, near)] += slab[k];
        }
        moments[output].add_batch(std::int64_t(std::exchange(slab[k], 0)), paths);
      }
    }
    for (std::size_t range = 0; layout.ranges > 0 && range <= layout.ranges; ++range) {
      const std::uint64_t total = std::exchange(slab[layout.range_cell(0, range)], 0);
      if (range < layout.ranges) slab[layout.range_cell(0, layout.ranges)] += total;
      moments[layout.range_cell(0, range)].add_batch(std::int64_t(total), paths);
    }
  }

  Host space_;
  Kokkos::Experimental::UniqueToken<Host> tokens_;
  std::vector<Flight> flights_;
  std::size_t slabs_a_thread_;
  std::vector<std::mutex> moment_locks_;
};

}  // namespace

// Each thread has moments of its own while they are small. Large ones serve up to eight threads,
// which seldom wait for each other, since folding is a small part of a batch.
TallySize cpu_tally_size(const Queue& queue, const Plan& plan, const TallyLayout& layout) {
  const std::size_t threads = Kokkos::Experimental::UniqueToken<Host>(host_of(queue)).size();
  const std::size_t cells_a_thread = plan.is_sorted ? 1 << 18 : 1 << 13;
  const std::size_t cheap_copies = (std::size_t{32} << 20) / (layout.cells() * sizeof(Moments));
  return {threads * std::max<std::size_t>(1, cells_a_thread / layout.cells()),
          std::clamp(cheap_copies, (threads + 7) / 8, threads)};
}

std::unique_ptr<Launcher> make_cpu_launcher(const Queue& queue, const WalkTables& tables) {
  KOKKOS_ASSERT(runs_on_host);
  return std::make_unique<CpuLauncher>(queue, tables,
                                       cpu_tally_size(queue, tables.plan, tables.layout));
}

}  // namespace fracwalk
