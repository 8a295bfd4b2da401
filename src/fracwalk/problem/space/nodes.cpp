#include "fracwalk/problem/space/nodes.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>
#include <utility>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/problem/space/geometry.hpp"

namespace fracwalk {

Nodes::Nodes(Axes axes, HostArray<Ordinal> cells)
    : axes_(std::move(axes)), rows_(std::move(cells)) {
  const bool is_whole = rows_.size() == 0;
  count_ = Ordinal(is_whole ? axes_[0].size() * axes_[1].size() * axes_[2].size() : rows_.size());
  if (is_whole) {
    bounds_ = {point(0), point(count_ - 1)};
  } else {
    find_bounds();
  }
}

Nodes::Nodes(std::vector<std::int64_t> indices, std::vector<Point> points,
             const std::vector<Ordinal>& rows, std::vector<double> fixed_values,
             std::vector<int> fixed_terms)
    : count_(Ordinal(points.size())),
      indices_(std::move(indices)),
      points_(std::move(points)),
      rows_(host_array("rows", rows)),
      fixed_values_(std::move(fixed_values)),
      fixed_terms_(std::move(fixed_terms)) {
  find_bounds();
  if (rows.empty()) return;
  const Ordinal free = count_where(count_, [&](Ordinal node) { return !is_fixed(node); });
  share_rows_ = *std::max_element(rows.begin(), rows.end()) + 1 < free;
}

void Nodes::find_bounds() {
  const auto bounds_of_piece = [&](Ordinal first, Ordinal last) {
    Bounds bounds{point(first), point(first)};
    for (Ordinal node = first; node < last; ++node) bounds.take_in(point(node));
    return bounds;
  };
  bounds_ = bounds_of_piece(0, 1);
  for (const Bounds& piece : in_pieces(count_, bounds_of_piece)) {
    bounds_.take_in(piece.low);
    bounds_.take_in(piece.high);
  }
}

std::optional<Ordinal> Nodes::node_in(Ordinal cell) const {
  if (rows_.size() == 0) return cell;
  const Ordinal* cells = rows_.data();
  const auto node = Ordinal(std::lower_bound(cells, cells + count_, cell) - cells);
  return node < count_ && cells[node] == cell ? std::optional(node) : std::nullopt;
}

/// The nearest of the cells on either side of `target` along each axis, if all are nodes.
std::optional<Ordinal> Nodes::nearest_in_grid(const Point& target) const {
  std::optional<std::pair<double, Ordinal>> best;
  for (int corner = 0; corner < 8; ++corner) {
    Ordinal cell = 0;
    for (int axis = 2; axis >= 0; --axis) {
      const std::vector<double>& along = axes_[axis];
      const auto size = Ordinal(along.size());
      const auto above = std::lower_bound(along.begin(), along.end(), target[axis]) - along.begin();
      cell = cell * size + std::clamp(Ordinal(above) - (corner >> axis & 1), 0, size - 1);
    }
    const std::optional<Ordinal> node = node_in(cell);
    if (!node) return std::nullopt;
    const std::pair found(squared_distance(point(*node), target), *node);
    if (!best || found < *best) best = found;
  }
  return best->second;
}

Ordinal Nodes::nearest(const Point& target, Among candidates) const {
  if (const auto node = points_.empty() ? nearest_in_grid(target) : std::nullopt) return *node;
  const auto pieces = in_pieces(count_, [&](Ordinal first, Ordinal last) {
    std::pair best(HUGE_VAL, count_);
    for (Ordinal node = first; node < last; ++node) {
      if (candidates == Among::unknowns && is_fixed(node)) continue;
      best = std::min(best, {squared_distance(point(node), target), node});
    }
    return best;
  });
  return std::min_element(pieces.begin(), pieces.end())->second;
}

std::optional<Ordinal> find_node(const Nodes& nodes, std::int64_t index) {
  Ordinal low = 0;
  for (Ordinal high = nodes.count() - 1; low < high;) {
    const Ordinal middle = low + (high - low) / 2;
    if (nodes.index(middle) < index) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return nodes.index(low) == index ? std::optional(low) : std::nullopt;
}

Ordinal node_with_index(const Nodes& nodes, std::int64_t index, const std::string& key) {
  if (const auto node = find_node(nodes, index)) return *node;
  const std::int64_t last = nodes.index(nodes.count() - 1);
  if (nodes.index(0) < index && index < last) {
    throw SettingError(key,
                       concat("names index ", index, ", but no cell has a node with that tag. ",
                              "Use a tag from the mesh file, or give coordinates."));
  }
  throw SettingError(key, concat("names index ", index, ", but the indices run from ",
                                 nodes.index(0), " to ", last, "."));
}

void require_geometry(const Nodes& nodes, const std::string& key, const std::string& remedy) {
  if (nodes.has_geometry()) return;
  throw SettingError(key, "needs coordinates, which a matrix problem does not have. " + remedy);
}

std::vector<Ordinal> unknowns_of(const Nodes& nodes, const std::vector<Ordinal>& selected) {
  std::vector<Ordinal> rows;
  std::unordered_set<Ordinal> taken{Nodes::fixed};
  for (const Ordinal node : selected) {
    if (taken.insert(nodes.unknown(node)).second) rows.push_back(nodes.unknown(node));
  }
  return rows;
}

}  // namespace fracwalk
