// The leap is cut into passes. Those that only compute become vector instructions. Those that load
// do little else, so the processor keeps many cache misses in flight.
#include "fracwalk/walk/kernels/leap_lanes.hpp"

#include <algorithm>
#include <numeric>

namespace fracwalk {
namespace {

/// In one block, so that a loop needs one register for all of it.
struct alignas(64) LaneMoves {
  std::uint64_t bits[most_lanes];
  AliasTable table[most_lanes];
  const Slot* slot[most_lanes];
  double gain[most_lanes];
  std::uint32_t index[most_lanes];
  std::uint32_t pick[most_lanes];
  std::uint32_t offset[most_lanes];
  std::uint32_t steps[most_lanes];
  std::uint32_t flags[most_lanes];
  std::uint8_t is_rare[most_lanes];
};

/// Unlike a load, a prefetch does not hold up what follows it. A slot may span two cache lines.
[[gnu::always_inline]] inline void prefetch(const Slot* slot) {
  __builtin_prefetch(slot);
  __builtin_prefetch(slot->offsets + 1);
}

template <class Kind>
void add_kinds(const LeapTable& table, const Lanes& lanes, LaneMoves& own) {
  const auto* kinds = static_cast<const Kind*>(table.kinds.stored);
  const std::uint32_t* node = lanes.node;
  load_lanes(lanes.count, [&](std::size_t lane) { own.index[lane] += kinds[node[lane]]; });
}

void draw_rare(const RareTable* rare, int count, LaneMoves& own) {
  std::uint32_t lanes[most_lanes];
  int found = 0;
  std::fill(own.is_rare + count, own.is_rare + most_lanes, 0);
  for (int first = 0; first < count; first += 64) {
    std::uint64_t marks = 0;
    for (int lane = 0; lane < 64; ++lane) marks |= std::uint64_t{own.is_rare[first + lane]} << lane;
    for (; marks != 0; marks &= marks - 1) lanes[found++] = first + __builtin_ctzll(marks);
  }
  load_lanes(found, [&](std::size_t k) {
    const RareTable& table = rare[own.index[lanes[k]]];
    prefetch(table.slots + (pick_among(table.width, own.bits[lanes[k]]) >> 32));
  });
  load_lanes(found, [&](std::size_t k) {
    const std::uint32_t lane = lanes[k];
    const Move move = rare[own.index[lane]].draw(own.bits[lane]);
    own.offset[lane] = move.offset;
    own.steps[lane] = move.steps;
    own.flags[lane] = move.flags;
  });
}

/// From each lane's index, table and bits to its move: AliasTable::draw, and then RareTable's.
void draw_moves(const LeapTable& table, int count, LaneMoves& own) {
  for (int lane = 0; lane < count; ++lane) {
    const std::uint64_t pick = pick_among(own.table[lane].width(), own.bits[lane]);
    own.slot[lane] = own.table[lane].slots + (pick >> 32);
    own.pick[lane] = std::uint32_t(pick);
    own.steps[lane] = own.table[lane].steps();
    own.is_rare[lane] = own.table[lane].is_rare(own.bits[lane]) ? 1 : 0;
  }
  if (table.is_large) load_lanes(count, [&](std::size_t lane) { prefetch(own.slot[lane]); });
  load_lanes(count, [&](std::size_t lane) {
    own.offset[lane] = own.slot[lane]->offsets[own.slot[lane]->side(own.pick[lane])];
  });
  load_lanes(table.gains.size() > 0 ? count : 0, [&](std::size_t lane) {
    own.flags[lane] = own.slot[lane]->threshold >> own.slot[lane]->side(own.pick[lane]);
  });
  if (table.rare.size() > 0) draw_rare(table.rare.data(), count, own);
}

}  // namespace

int leap_lanes(const LeapTable& table, const Lanes& lanes, std::uint64_t& steps) {
  KOKKOS_ASSERT(lanes.count <= most_lanes);
  const int count = lanes.count;
  std::uint32_t* node = lanes.node;
  std::uint32_t* left = lanes.left;
  const PowerRule rule = table.rule;
  const std::uint32_t cemetery = table.cemetery;

  // A lane that has no steps left leaps too, but keeps nothing of it.
  LaneMoves own;
  const std::uint32_t own_kind = table.kinds.bytes == 0 ? cemetery - 1 : 0;
  for (int lane = 0; lane < count; ++lane) {
    own.index[lane] = rule.first_table(left[lane]) + smaller(node[lane], own_kind);
    own.bits[lane] = Random{lanes.random[lane]}.bits_before(left[lane]);
  }
  if (table.kinds.bytes == 1) add_kinds<std::uint8_t>(table, lanes, own);
  if (table.kinds.bytes == 2) add_kinds<std::uint16_t>(table, lanes, own);
  if (table.kinds.bytes == 4) add_kinds<std::uint32_t>(table, lanes, own);
  const AliasTable* likely = table.likely.data();
  load_lanes(count, [&](std::size_t lane) { own.table[lane] = likely[own.index[lane]]; });
  draw_moves(table, count, own);

  if (const double* gains = table.gains.data(); table.gains.size() > 0) {
    load_lanes(count, [&](std::size_t lane) { own.gain[lane] = gains[own.index[lane]]; });
    for (int lane = 0; lane < count; ++lane) {
      const double factor = own.gain[lane] * Move{0, 0, own.flags[lane]}.sign();
      lanes.weight[lane] *= left[lane] > 0 ? factor : 1;
    }
  }
  std::uint32_t all_taken = 0;
  int moving = 0;
  for (int lane = 0; lane < count; ++lane) {
    const std::uint32_t moves = -std::uint32_t{left[lane] > 0};
    const std::uint32_t arrival = smaller(node[lane] + (own.offset[lane] & moves), cemetery);
    const std::uint32_t taken = own.steps[lane] & moves;
    const std::uint32_t rest = (left[lane] - taken) & -std::uint32_t{arrival != cemetery};
    node[lane] = arrival;
    left[lane] = rest;
    all_taken += taken;
    moving += rest > 0 ? 1 : 0;
  }
  steps += all_taken;
  return moving;
}

void leap_alike(const LeapTable& table, const Lanes& lanes, std::uint64_t first_bits,
                std::uint64_t& steps) {
  KOKKOS_ASSERT(lanes.count > 0 && lanes.left[0] > 0);
  const std::uint32_t origin = lanes.node[0];
  const std::uint32_t left = lanes.left[0];
  const std::uint32_t cemetery = table.cemetery;
  const std::uint32_t index = table.rule.first_table(left) + table.kinds(origin);
  const bool has_signs = table.gains.size() > 0;
  const double gained = lanes.weight[0] * (has_signs ? table.gains(index) : 1);

  LaneMoves own;
  std::fill_n(own.index, smaller(most_lanes, lanes.count), index);
  std::fill_n(own.table, smaller(most_lanes, lanes.count), table.likely(index));
  for (int first = 0; first < lanes.count; first += most_lanes) {
    const int count = smaller(most_lanes, lanes.count - first);
    for (int lane = 0; lane < count; ++lane, first_bits += golden_step) own.bits[lane] = first_bits;
    draw_moves(table, count, own);
    for (int lane = 0; lane < count; ++lane) {
      const std::uint32_t arrival = smaller(origin + own.offset[lane], cemetery);
      lanes.node[first + lane] = arrival;
      lanes.left[first + lane] = arrival == cemetery ? 0 : left - own.steps[lane];
      lanes.weight[first + lane] = has_signs ? gained * Move{0, 0, own.flags[lane]}.sign() : gained;
    }
    steps += std::accumulate(own.steps, own.steps + count, std::uint32_t{0});
  }
}

}  // namespace fracwalk
