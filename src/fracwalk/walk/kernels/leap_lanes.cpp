// The leap is cut into passes. Those that only compute become vector instructions. Those that load
// do little else, so the processor keeps many cache misses in flight.
#include "fracwalk/walk/kernels/leap_lanes.hpp"

#include <numeric>
#include <type_traits>

namespace fracwalk {
namespace {

/// In one block, so that a loop needs one register for all of it.
struct alignas(64) LaneMoves {
  std::uint64_t bits[most_lanes];
  double gain[most_lanes];
  std::uint32_t index[most_lanes];
  std::uint32_t offset[most_lanes];
  std::uint32_t steps[most_lanes];
  std::uint32_t flags[most_lanes];
  std::uint32_t rare_lanes[most_lanes + 1];
};

/// Unlike a load, a prefetch does not hold up what follows it. A slot may span two cache lines.
template <class Table>
[[gnu::always_inline]] inline void prefetch(const Table& table, std::uint64_t bits) {
  const auto* slot = table.slots + WideInteger::unsigned_product(bits, table.width).high;
  __builtin_prefetch(slot);
  __builtin_prefetch(slot->offsets + 1);
}

/// Draws every lane's likely move, and returns how many lanes need a rare one in its place.
/// `find(lane)` gives the index of its table and its random bits.
template <bool is_weighted, bool has_rare, class Find>
[[gnu::noinline]] int draw_likely(const LeapTable& table, int count, LaneMoves& moves, Find find) {
  const AliasTable* likely = table.likely.data();
  const double* gains = table.gains.data();
  std::size_t rare_count = 0;
  load_lanes(count, [&](std::size_t lane) {
    const auto [index, bits] = find(lane);
    const Move move = likely[index].draw(bits);
    if (has_rare) moves.rare_lanes[rare_count] = lane;
    if (has_rare) rare_count += likely[index].is_rare(bits) ? 1 : 0;
    if (is_weighted) moves.gain[lane] = gains[index];
    if (is_weighted) moves.flags[lane] = move.flags;
    moves.offset[lane] = move.offset;
    moves.steps[lane] = move.steps;
  });
  return int(rare_count);
}

template <class Find>
void draw_moves(const LeapTable& table, int count, LaneMoves& moves, const Find& find) {
  const bool has_rare = table.rare.size() > 0;
  const auto draw = table.gains.size() > 0
                        ? has_rare ? draw_likely<true, true, Find> : draw_likely<true, false, Find>
                    : has_rare ? draw_likely<false, true, Find>
                               : draw_likely<false, false, Find>;
  const int rare_count = draw(table, count, moves, find);
  load_lanes(rare_count, [&](std::size_t k) {
    const auto [index, bits] = find(moves.rare_lanes[k]);
    prefetch(table.rare.data()[index], bits);
  });
  load_lanes(rare_count, [&](std::size_t k) {
    const std::uint32_t lane = moves.rare_lanes[k];
    const auto [index, bits] = find(lane);
    const Move move = table.rare.data()[index].draw(bits);
    moves.offset[lane] = move.offset;
    moves.steps[lane] = move.steps;
    moves.flags[lane] = move.flags;
  });
}

struct Found {
  std::size_t index;
  std::uint64_t bits;
};

/// `moves.index` must have each lane's first table. A null `kinds` adds nothing to it.
template <class Kind>
void draw_by_kind(const LeapTable& table, const Kind* kinds, const Lanes& lanes, LaneMoves& moves) {
  const auto find = [kinds, &moves, node = lanes.node, left = lanes.left,
                     random = lanes.random](std::size_t lane) {
    std::size_t index = moves.index[lane];
    if constexpr (!std::is_void_v<Kind>) index += kinds[node[lane]];
    return Found{index, Random{random[lane]}.bits_before(left[lane])};
  };
  if (!table.is_large) return draw_moves(table, lanes.count, moves, find);

  const AliasTable* likely = table.likely.data();
  load_lanes(lanes.count, [&](std::size_t lane) {
    const auto [index, bits] = find(lane);
    moves.index[lane] = index;
    moves.bits[lane] = bits;
  });
  load_lanes(lanes.count,
             [&](std::size_t lane) { prefetch(likely[moves.index[lane]], moves.bits[lane]); });
  draw_moves(table, lanes.count, moves, [&moves](std::size_t lane) {
    return Found{moves.index[lane], moves.bits[lane]};
  });
}

}  // namespace

int leap_lanes(const LeapTable& table, const Lanes& lanes, std::uint64_t& steps) {
  KOKKOS_ASSERT(lanes.count <= most_lanes);
  const int count = lanes.count;
  std::uint32_t* node = lanes.node;
  std::uint32_t* left = lanes.left;
  double* weight = lanes.weight;
  const PowerRule rule = table.rule;
  const std::uint32_t cemetery = table.cemetery;

  // A lane that has no steps left leaps too, but keeps nothing of it.
  LaneMoves own;
  const std::uint32_t own_kind = table.kinds.bytes == 0 ? cemetery - 1 : 0;
  for (int lane = 0; lane < count; ++lane) {
    own.index[lane] = rule.first_table(left[lane]) + smaller(node[lane], own_kind);
  }
  const void* kinds = table.kinds.stored;
  switch (table.kinds.bytes) {
    case 1:
      draw_by_kind(table, static_cast<const std::uint8_t*>(kinds), lanes, own);
      break;
    case 2:
      draw_by_kind(table, static_cast<const std::uint16_t*>(kinds), lanes, own);
      break;
    case 4:
      draw_by_kind(table, static_cast<const std::uint32_t*>(kinds), lanes, own);
      break;
    default:
      draw_by_kind(table, kinds, lanes, own);
  }

  for (int lane = 0, end = table.gains.size() > 0 ? count : 0; lane < end; ++lane) {
    const double factor = own.gain[lane] * (1 - 2 * std::int32_t(own.flags[lane] & 1));
    weight[lane] *= left[lane] > 0 ? factor : 1;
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
  const double gained = lanes.weight[0] * (table.gains.size() > 0 ? table.gains(index) : 1);
  const AliasTable likely = table.likely(index);

  LaneMoves own;
  for (int first = 0; first < lanes.count; first += most_lanes) {
    const int count = smaller(most_lanes, lanes.count - first);
    const std::uint64_t bits = first_bits + first * golden_step;
    if (table.is_large) {
      load_lanes(count, [&](std::size_t lane) { prefetch(likely, bits + lane * golden_step); });
    }
    draw_moves(table, count, own, [index, bits](std::size_t lane) {
      return Found{index, bits + lane * golden_step};
    });
    const bool has_signs = table.gains.size() > 0;
    for (int lane = 0; lane < count; ++lane) {
      const std::uint32_t arrival = smaller(origin + own.offset[lane], cemetery);
      lanes.node[first + lane] = arrival;
      lanes.left[first + lane] = arrival == cemetery ? 0 : left - own.steps[lane];
      lanes.weight[first + lane] =
          has_signs ? gained * (1 - 2 * std::int32_t(own.flags[lane] & 1)) : gained;
    }
    steps += std::accumulate(own.steps, own.steps + count, std::uint32_t{0});
  }
}

}  // namespace fracwalk
