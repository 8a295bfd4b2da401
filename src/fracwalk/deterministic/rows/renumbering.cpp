#include "fracwalk/deterministic/rows/renumbering.hpp"

namespace fracwalk {
namespace {

/// The rows in the order of a breadth-first search from `first`, and then from any that it missed.
std::vector<Ordinal> search_order(const HostMatrix& a, Ordinal first) {
  std::vector<bool> is_seen(a.rows);
  std::vector<Ordinal> order;
  order.reserve(a.rows);
  const auto visit = [&](Ordinal row) {
    if (!is_seen[row]) order.push_back(row);
    is_seen[row] = true;
  };
  std::size_t next = 0;
  for (Ordinal start = -1; start < a.rows; ++start) {
    for (visit(start < 0 ? first : start); next < order.size(); ++next) {
      const Ordinal i = order[next];
      for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) visit(a.column[k]);
    }
  }
  return order;
}

std::size_t entries_between_blocks(const HostMatrix& a, const std::vector<Ordinal>& places,
                                   int blocks) {
  const Ordinal block_rows = a.rows / blocks + 1;
  const auto block_of = [&](Ordinal row) {
    return (places.empty() ? row : places[row]) / block_rows;
  };
  std::size_t count = 0;
  for (Ordinal i = 0; i < a.rows; ++i) {
    const Ordinal own = block_of(i);
    for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      count += block_of(a.column[k]) != own ? 1 : 0;
    }
  }
  return count;
}

}  // namespace

std::vector<Ordinal> places_for_blocks(const HostMatrix& a, int blocks) {
  const std::size_t before = entries_between_blocks(a, {}, blocks);
  if (50 * before < a.value.size()) return {};
  // A search ends at an edge of the body, and one from there has narrow levels.
  const std::vector<Ordinal> order = search_order(a, search_order(a, 0).back());
  std::vector<Ordinal> places(a.rows);
  for (Ordinal place = 0; place < a.rows; ++place) places[order[place]] = place;
  if (2 * entries_between_blocks(a, places, blocks) > before) return {};
  return places;
}

HostMatrix with_places(const HostMatrix& a, const std::vector<Ordinal>& places) {
  std::vector<Ordinal> order(a.rows);
  for (Ordinal i = 0; i < a.rows; ++i) order[places[i]] = i;
  HostMatrix moved{a.rows, a.columns, {0}, {}, {}};
  moved.column.reserve(a.column.size());
  moved.value.reserve(a.value.size());
  for (const Ordinal i : order) {
    for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      moved.append(places[a.column[k]], a.value[k]);
    }
    moved.end_row();
  }
  normalize_rows(moved);
  return moved;
}

}  // namespace fracwalk
