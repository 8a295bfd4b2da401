#include "fracwalk/formats/detail/mesh/mesh_draft.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "fracwalk/core/text.hpp"

namespace fracwalk::detail {
namespace {

/// Keeps the squares of areas and volumes finite.
constexpr double largest_coordinate = 1e50;

constexpr Ordinal no_node = -1;

template <class Item>
void reorder(std::vector<Item>& items, const std::vector<Ordinal>& order) {
  std::vector<Item> reordered;
  reordered.reserve(order.size());
  for (const Ordinal position : order) reordered.push_back(items[position]);
  items = std::move(reordered);
}

}  // namespace

void DraftElements::add_to_entity(std::int64_t entity, std::size_t first, std::size_t end) {
  auto& runs = of_entity[entity];
  if (runs.empty() || runs.back()[1] != Ordinal(first)) runs.push_back({Ordinal(first), 0});
  runs.back()[1] = Ordinal(end);
}

void MeshDraft::add_node(std::int64_t tag, const Point& point, const char* place,
                         const Scanner& scanner) {
  if (tags.size() == most_items) scanner.fail(concat("has more than ", most_items, " nodes."));
  if (tag < 0) {
    scanner.fail_at(place, concat("has the node tag ", tag, ". Tags cannot be negative."));
  }
  for (const double coordinate : point) {
    if (std::abs(coordinate) <= largest_coordinate) continue;
    scanner.fail_at(place, concat("node ", tag, " has the coordinate ", coordinate,
                                  ", which must lie within ±", largest_coordinate, "."));
  }
  tags.push_back(tag);
  points.push_back(point);
  node_places_.push_back(place);
}

void MeshDraft::sort_nodes(const Scanner& scanner) {
  if (!std::is_sorted(tags.begin(), tags.end())) {
    std::vector<Ordinal> order(tags.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Ordinal a, Ordinal b) { return tags[a] < tags[b]; });
    reorder(tags, order);
    reorder(points, order);
    reorder(node_places_, order);
  }
  if (const auto twin = std::adjacent_find(tags.begin(), tags.end()); twin != tags.end()) {
    scanner.fail_at(node_places_[twin + 1 - tags.begin()],
                    concat("lists node ", *twin, " twice. Give each node its own tag."));
  }
  node_places_ = std::vector<const char*>();
  if (tags.empty()) return;
  const auto span = std::size_t(tags.back() - tags.front());
  if (span < tags.size() || span > 16 * tags.size()) return;
  node_of_tag_.assign(span + 1, no_node);
  for (std::size_t k = 0; k < tags.size(); ++k) node_of_tag_[tags[k] - tags.front()] = Ordinal(k);
}

std::optional<Ordinal> MeshDraft::find_node(std::int64_t tag) const {
  if (tags.empty() || tag < tags.front() || tag > tags.back()) return {};
  if (std::size_t(tags.back() - tags.front()) < tags.size()) return Ordinal(tag - tags.front());
  if (!node_of_tag_.empty()) {
    const Ordinal node = node_of_tag_[tag - tags.front()];
    return node == no_node ? std::nullopt : std::optional(node);
  }
  const auto found = std::lower_bound(tags.begin(), tags.end(), tag);
  return *found == tag ? std::optional(Ordinal(found - tags.begin())) : std::nullopt;
}

void MeshDraft::add_element(Shape shape, const std::vector<std::int64_t>& node_tags,
                            const Scanner& scanner) {
  DraftElements& list = elements[dimension_of(shape)];
  if (list.places.size() == most_items) scanner.fail(concat("has over ", most_items, " elements."));
  for (int corner = 0; corner < corner_count(shape); ++corner) {
    const std::optional<Ordinal> node = find_node(node_tags[corner]);
    if (!node) {
      scanner.fail(concat("has an element with node ", node_tags[corner],
                          ", which is not among the nodes. Export the mesh again."));
    }
    list.listed.corners.push_back(*node);
  }
  list.listed.shapes.push_back(shape);
  list.places.push_back(scanner.place());
  if (int(node_tags.size()) > corner_count(shape)) list.has_higher_order = true;
}

void MeshDraft::add_to_entity(int dimension, std::int64_t entity, std::size_t count) {
  DraftElements& list = elements[dimension];
  list.add_to_entity(entity, list.places.size() - count, list.places.size());
}

int checked_dimension(std::int64_t dimension, const Scanner& scanner) {
  if (dimension >= 0 && dimension <= 3) return int(dimension);
  scanner.fail(concat("gives ", dimension, " as a dimension, which must be from 0 to 3. ",
                      "Check this line and the count above it."));
}

void refuse_element_type(const std::string& type, const Scanner& scanner) {
  scanner.fail(concat("holds elements of type ", type, ", which are not supported. Mesh with ",
                      "lines, triangles, quadrilaterals, tetrahedra, pyramids, prisms or ",
                      "hexahedra."));
}

}  // namespace fracwalk::detail
