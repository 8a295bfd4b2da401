// The leap is cut into passes. Those that only compute become vector instructions. Those that load
// do little else, so the processor keeps many cache misses in flight.
#include "fracwalk/walk/kernels/leap_lanes.hpp"

namespace fracwalk {

namespace {

/// In one block, so that a loop needs one register for all of it.
struct alignas(64) Moves {
  std::uint64_t bits[most_lanes];
  double gain[most_lanes];
  std::uint32_t index[most_lanes];
  std::uint32_t offset[most_lanes];
  std::uint32_t taken[most_lanes];
  std::uint32_t sign[most_lanes];
};

/// Unlike a load, a prefetch does not hold up what follows it. A slot may span two cache lines.
[[gnu::always_inline]] inline void prefetch(const AliasTable& alias, std::uint64_t bits) {
  const Slot* slot = alias.slots + alias.pick(bits).high;
  __builtin_prefetch(slot);
  __builtin_prefetch(slot->offsets + 1);
}

[[gnu::noinline]] void prefetch_slots(const AliasTable* tables, int count, Moves& moves) {
  load_lanes(count,
             [&](std::size_t lane) { prefetch(tables[moves.index[lane]], moves.bits[lane]); });
}

template <bool is_weighted>
[[gnu::noinline]] void draw_moves(const AliasTable* tables, const double* gains, int count,
                                  Moves& moves) {
  load_lanes(count, [&](std::size_t lane) {
    const AliasTable alias = tables[moves.index[lane]];
    if (is_weighted) moves.gain[lane] = gains[moves.index[lane]];
    moves.taken[lane] = alias.steps;
    const WideInteger pick = alias.pick(moves.bits[lane]);
    const Slot& slot = alias.slots[pick.high];
    const std::uint32_t side = slot.side(pick.low);
    if (is_weighted) moves.sign[lane] = slot.threshold >> side;
    moves.offset[lane] = slot.offsets[side];
  });
}

}  // namespace

int leap_lanes(const LeapTable& table, const Lanes& lanes, std::uint64_t& steps) {
  KOKKOS_ASSERT(lanes.count <= most_lanes);
  const int count = lanes.count;
  std::uint32_t* __restrict__ node = lanes.node;
  std::uint32_t* __restrict__ left = lanes.left;
  std::uint64_t* __restrict__ random = lanes.random;
  double* __restrict__ weight = lanes.weight;
  const std::uint32_t* kinds = table.kinds.data();
  const RungRule rule = table.rule;
  const std::uint32_t sink = table.sink;

  Moves own;
  // A lane that has no steps left leaps too, but keeps nothing of it.
  for (int lane = 0; lane < count; ++lane) {
    random[lane] += golden_step & -std::uint64_t{left[lane] > 0};
    own.bits[lane] = scramble(random[lane]);
  }
  for (int lane = 0; lane < count; ++lane) {
    own.index[lane] = rule.first_table(left[lane], std::uint32_t(own.bits[lane]));
  }
  if (rule.kind_count == sink) {
    for (int lane = 0; lane < count; ++lane) own.index[lane] += smaller(node[lane], sink - 1);
  } else {
    load_lanes(count, [&](std::size_t lane) { own.index[lane] += kinds[node[lane]]; });
  }
  if (table.is_large) prefetch_slots(table.tables.data(), count, own);
  if (table.gains.size() == 0) {
    draw_moves<false>(table.tables.data(), nullptr, count, own);
  } else {
    draw_moves<true>(table.tables.data(), table.gains.data(), count, own);
    for (int lane = 0; lane < count; ++lane) {
      const double factor = own.gain[lane] * (1 - 2 * std::int32_t(own.sign[lane] & 1));
      weight[lane] *= left[lane] > 0 ? factor : 1;
    }
  }

  std::uint32_t all_taken = 0;
  int moving = 0;
  for (int lane = 0; lane < count; ++lane) {
    const std::uint32_t moves = -std::uint32_t{left[lane] > 0};
    node[lane] = smaller(node[lane] + (own.offset[lane] & moves), sink);
    const std::uint32_t taken = own.taken[lane] & moves;
    const std::uint32_t rest = left[lane] - taken;
    left[lane] = node[lane] == sink ? 0 : rest;
    all_taken += taken;
    moving += left[lane] > 0 ? 1 : 0;
  }
  steps += all_taken;
  return moving;
}

void leap_alike(const LeapTable& table, const Lanes& lanes, std::uint64_t first_bits,
                std::uint64_t& steps) {
  KOKKOS_ASSERT(lanes.count > 0 && lanes.left[0] > 0);
  const int count = lanes.count;
  std::uint32_t* __restrict__ node = lanes.node;
  std::uint32_t* __restrict__ left = lanes.left;
  double* __restrict__ weight = lanes.weight;
  const std::uint32_t origin = node[0];
  const std::uint32_t sink = table.sink;
  const std::uint32_t likely = table.rule.first_table(left[0], 1) + table.kinds(origin);
  const AliasTable both[2] = {table.tables(likely), table.tables(likely + table.rule.kind_count)};
  const double gained = weight[0] * (table.gains.size() > 0 ? table.gains(likely) : 1);
  const std::uint32_t rest = left[0] - both[0].steps;

  for (int lane = 0; both[0].width * sizeof(Slot) > LeapTable::core_cache_bytes && lane < count;
       ++lane) {
    prefetch(both[0], first_bits + lane * golden_step);
  }
  // `node` and `left` hold each lane's offset and sign for a while.
  load_lanes(count, [&, bits = first_bits](std::size_t lane) mutable {
    const AliasTable& alias = both[bits % AliasTable::rare_odds == 0 ? 1 : 0];
    const WideInteger pick = alias.pick(bits);
    const Slot& slot = alias.slots[pick.high];
    const std::uint32_t side = slot.side(pick.low);
    left[lane] = slot.threshold >> side;
    node[lane] = slot.offsets[side];
    bits += golden_step;
  });
  for (int lane = 0; lane < count; ++lane) {
    weight[lane] = gained * (1 - 2 * std::int32_t(left[lane] & 1));
    node[lane] = smaller(origin + node[lane], sink);
    left[lane] = node[lane] == sink ? 0 : rest;
  }
  steps += std::uint64_t{both[0].steps} * count;
}

}  // namespace fracwalk
