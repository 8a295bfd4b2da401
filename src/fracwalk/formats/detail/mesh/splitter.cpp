#include "fracwalk/formats/detail/mesh/splitter.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <tuple>

#include "fracwalk/formats/detail/mesh/solids.hpp"
#include "fracwalk/formats/point_math.hpp"

namespace fracwalk::detail {
namespace {

/// No edge of an ordinary mesh is level in this direction, so rounding decides nothing.
constexpr Point upwards{1, 0.7548776662466927, 0.5698402909980532};

void add_unless_collapsed(std::initializer_list<Ordinal> piece, std::vector<Ordinal>& pieces) {
  const auto repeats = [&](Ordinal node) {
    return std::count(piece.begin(), piece.end(), node) > 1;
  };
  if (std::none_of(piece.begin(), piece.end(), repeats)) pieces.insert(pieces.end(), piece);
}

double cosine_at(const Point& corner, const Point& before, const Point& after) {
  const Point a = minus(before, corner);
  const Point b = minus(after, corner);
  return dot(a, b) / (length(a) * length(b));
}

}  // namespace

Splitter::Splitter(const std::vector<Point>& points, const Elements& cells)
    : points_(points), has_solids_(dimension_of(cells.shapes.front()) == 3) {
  is_blunt_.resize(points.size());
  cells.for_each([&](std::size_t, Shape shape, const Ordinal* nodes) {
    if (shape == Shape::hexahedron) lower_blunt_corners(nodes);
  });
}

/// A corner whose edges lie in a plane, or beyond it, would be cut off as a flat or a folded piece
/// unless the cut starts there.
void Splitter::lower_blunt_corners(const Ordinal* hexahedron) {
  const double sign = signed_volume(Shape::hexahedron, hexahedron, points_) < 0 ? -1 : 1;
  for (int corner = 0; corner < 8; ++corner) {
    const auto edge = [&](int to) {
      return minus(points_[hexahedron[to]], points_[hexahedron[corner]]);
    };
    const int layer = corner & 4;
    const Point next = edge(layer + (corner + 1) % 4);
    const Point previous = edge(layer + (corner + 3) % 4);
    const Point across = edge(corner ^ 4);
    const double spanned = (layer == 0 ? sign : -sign) * dot(cross(next, previous), across);
    if (spanned < 1e-6 * length(next) * length(previous) * length(across)) {
      is_blunt_[hexahedron[corner]] = true;
    }
  }
}

int Splitter::lowest(const Ordinal* nodes, int count) const {
  const auto rank = [&](Ordinal node) {
    return std::tuple(!is_blunt_[node], dot(points_[node], upwards), node);
  };
  const auto is_lower = [&](Ordinal a, Ordinal b) { return rank(a) < rank(b); };
  return int(std::min_element(nodes, nodes + count, is_lower) - nodes);
}

/// Where it is a cell, no neighbour cares. Delaunay's diagonal then lies inside even a concave one.
int Splitter::start_of_diagonal(const Ordinal* quadrilateral) const {
  if (!has_solids_) {
    const auto cosine = [&](int k) {
      const auto point = [&](int step) { return points_[quadrilateral[(k + step) % 4]]; };
      return cosine_at(point(0), point(3), point(1));
    };
    const double lead = (cosine(1) + cosine(3)) - (cosine(0) + cosine(2));
    if (std::abs(lead) > 1e-7) return lead > 0 ? 0 : 1;
  }
  return lowest(quadrilateral, 4);
}

void Splitter::split_solid(Shape shape, const Ordinal* nodes, std::vector<Ordinal>& pieces) const {
  const Ordinal apex = nodes[lowest(nodes, corner_count(shape))];
  for (const Face& face : faces_of(shape)) {
    const int size = int(face.size());
    std::array<Ordinal, 4> side{};
    for (int k = 0; k < size; ++k) side[k] = nodes[face[k]];
    const int start = lowest(side.data(), size);
    for (int k = 1; k + 1 < size; ++k) {
      add_unless_collapsed(
          {apex, side[start], side[(start + k) % size], side[(start + k + 1) % size]}, pieces);
    }
  }
}

void Splitter::split(Shape shape, const Ordinal* nodes, std::vector<Ordinal>& pieces) const {
  if (is_simplex(shape)) {
    pieces.insert(pieces.end(), nodes, nodes + corner_count(shape));
  } else if (shape == Shape::quadrilateral) {
    const int start = start_of_diagonal(nodes);
    const auto node = [&](int step) { return nodes[(start + step) % 4]; };
    add_unless_collapsed({node(0), node(1), node(2)}, pieces);
    add_unless_collapsed({node(0), node(2), node(3)}, pieces);
  } else {
    split_solid(shape, nodes, pieces);
  }
}

double folded_share(const Ordinal* pieces, std::size_t count, int dimension,
                    const std::vector<Point>& points) {
  const auto normal_of = [&](const Ordinal* piece) {
    return triangle_normal(points[piece[0]], points[piece[1]], points[piece[2]]);
  };
  double along = 0;
  double against = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const Ordinal* piece = pieces + k * (dimension + 1);
    const Point normal = normal_of(piece);
    const double size = dimension == 3
                            ? dot(normal, minus(points[piece[3]], points[piece[0]]))
                            : std::copysign(length(normal), dot(normal, normal_of(pieces)));
    (size < 0 ? against : along) += std::abs(size);
  }
  return std::min(along, against) / (along + against);
}

}  // namespace fracwalk::detail
