#include "fracwalk/walk/tables/power_rows.hpp"

#include <algorithm>

#include "fracwalk/walk/tables/row_draft.hpp"

namespace fracwalk {
namespace {

/// A row's width is known only once it is built. So workers take rows in turn, and room from a pool
/// as they go. Where room runs out they stop, and a later launch has more. Only the addresses of
/// the slots depend on the threads.
struct RowBuilder {
  enum Count { next_row, work, slots, lacks_room, likely_used, rare_used, lacks_slots, size };

  MatrixRows matrix;
  Array<Ordinal> origins;
  std::uint32_t steps;
  Array<PowerRow> rows;
  Array<std::uint64_t> counts;
  SpreadRoom room;
  Array<Slot> likely_pool = {};
  Array<Slot> rare_pool = {};
  Index first = 0;
  Index last = 0;

  KOKKOS_INLINE_FUNCTION void operator()(Index worker) const {
    Spread spread(matrix, room, worker);
    for (Index row = 0; (row = first + Index(add(next_row, 1))) < last;) {
      if (rows(row).likely.slots == nullptr && !build(row, spread)) return;
    }
  }

  KOKKOS_INLINE_FUNCTION std::uint64_t add(Count count, std::uint64_t amount) const {
    return Kokkos::atomic_fetch_add(&counts(count), amount);
  }

  KOKKOS_INLINE_FUNCTION bool build(Index row, Spread& spread) const {
    const double allowance = steps > 1 ? leap_tolerance / 2 : 0;
    spread.clear();
    if (steps == 1) {
      spread.take_row(origins(row));
    } else {
      spread.add(origins(row), 1);
      for (std::uint32_t step = 1; step <= steps && !spread.is_full(); ++step) {
        spread.step(allowance * step / steps);
      }
    }
    if (spread.is_full()) {
      add(lacks_room, 1);
      return false;
    }

    RowDraft draft(spread, origins(row), steps, allowance);
    const std::uint64_t likely_at = add(likely_used, draft.likely_width());
    const std::uint64_t rare_at = draft.rare_width() > 0 ? add(rare_used, draft.rare_width()) : 0;
    const std::uint64_t width = draft.likely_width() + draft.rare_width();
    if (likely_at + draft.likely_width() > likely_pool.size() ||
        rare_at + draft.rare_width() > rare_pool.size()) {
      Kokkos::atomic_fetch_max(&counts(lacks_slots), width);
      return false;
    }
    draft.write(likely_pool.data() + likely_at, rare_pool.data() + rare_at);

    const AliasTable likely{likely_pool.data() + likely_at, draft.likely_width(), steps};
    const AliasTable rare{rare_pool.data() + rare_at, draft.rare_width(), steps};
    const double cost = spread.work() + 12 * double(width) + 100;
    rows(row) = {likely,         rare.width > 0 ? rare : likely,
                 draft.gain(),   float(cost),
                 spread.reach(), draft.has_negative()};
    add(work, std::uint64_t(cost));
    add(slots, width);
    return true;
  }
};

constexpr Index links_a_node = 8;
/// Of all workers together, unless one needs more.
constexpr Index room_nodes = runs_on_host ? 1 << 19 : 1 << 22;

}  // namespace

std::optional<PowerRows> build_power_rows(const Queue& queue, const Matrix& matrix,
                                          const Array<Ordinal>& origins, std::uint32_t steps,
                                          double byte_limit) {
  const auto count = Index(origins.size());
  const Index threads = std::clamp<Index>(count, 1, queue.space().concurrency());
  const Index most_nodes = Index{matrix.numCols()} + 2;
  Index nodes = std::min(std::max<Index>(room_nodes / threads, 64), most_nodes);
  const auto workers = [&] { return std::clamp<Index>(4 * room_nodes / nodes, 1, threads); };
  const auto make_room = [&] {
    return SpreadRoom(nodes, std::min<Index>(nodes * links_a_node, 0xffffffff), workers());
  };

  PowerRows built{queue.filled<PowerRow>("power::rows", count), {}};
  RowBuilder builder{MatrixRows(matrix), origins, steps, built.rows, {}, make_room()};
  std::vector<std::uint64_t> counts(RowBuilder::size);
  const auto renew = [&](Array<Slot>& pool, RowBuilder::Count used) {
    if (counts[used] < pool.size()) return;
    const auto usual = std::uint64_t(
        std::min(double(count) * double(most_nodes), std::clamp(built.slots, 0x1p18, 0x1p22)));
    pool =
        Queue::unfilled<Slot>("power::slots", std::max(usual, 4 * counts[RowBuilder::lacks_slots]));
    built.pools.push_back(pool);
    counts[used] = 0;
  };

  // Launches are kept short, for the sake of signals and the limit.
  for (Index launch_rows = std::max<Index>(threads, 4096 / steps / steps); builder.first < count;) {
    renew(builder.likely_pool, RowBuilder::likely_used);
    renew(builder.rare_pool, RowBuilder::rare_used);
    for (const auto clear : {RowBuilder::next_row, RowBuilder::work, RowBuilder::lacks_room,
                             RowBuilder::lacks_slots}) {
      counts[clear] = 0;
    }
    builder.counts = to_device("fracwalk::power::counts", counts);
    builder.last = std::min(count, builder.first + launch_rows);
    queue.for_each_task("power::build", workers(), builder);
    counts = to_host(builder.counts);

    built.slots = double(counts[RowBuilder::slots]);
    if (built.bytes() > byte_limit) return std::nullopt;
    if (counts[RowBuilder::lacks_slots] > 0) {
      queue.memory().require(built.bytes(), "run.table_megabytes", "Lower it.");
    }
    if (counts[RowBuilder::lacks_room] > 0) {
      nodes *= 4;
      builder.room = make_room();
    } else if (counts[RowBuilder::lacks_slots] == 0) {
      builder.first = builder.last;
      if (counts[RowBuilder::work] < 20'000'000 * std::uint64_t(workers())) launch_rows *= 2;
      launch_rows = std::min(launch_rows, 8192 * threads);
    }
  }
  return built;
}

}  // namespace fracwalk
