// Boxes, and the shape of a cell. Only correctly rounded operations are used, so every machine gets
// the same bits.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "fracwalk/formats/mesh.hpp"
#include "fracwalk/formats/point_math.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

/// Such as "(0.5, 1, 0)".
std::string point_text(const Point& point);

struct Bounds {
  Point low;
  Point high;

  [[nodiscard]] Point middle() const { return minus(high, times(0.5, minus(high, low))); }

  /// The point of the box that is nearest.
  [[nodiscard]] Point nearest(Point point) const {
    for (int axis = 0; axis < 3; ++axis)
      point[axis] = std::clamp(point[axis], low[axis], high[axis]);
    return point;
  }

  void take_in(const Point& point) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
};

/// Of at least one point.
Bounds bounds_of(const std::vector<Point>& points);

/// How many coordinates a point in it needs: 1 along a line in x, 2 in a plane of constant z, or 3.
int least_axes(const Bounds& body);

/// Throws a SettingError on `key` unless a list of `count` components has from `least` to 3.
void require_axes(std::size_t count, int least, const std::string& key);

/// Checks the coordinates under `key`. Those that are left out are the body's.
Point to_point(const Coordinates& coordinates, const Bounds& body, const std::string& key);

/// The `mesh.dimension + 1` nodes of a cell.
inline const Ordinal* corners_of(const Mesh& mesh, std::size_t cell) {
  return mesh.cells.data() + cell * (mesh.dimension + 1);
}

struct CellShape {
  double size;  ///< Length, area or volume.
  /// Of each corner's hat function. They lie along the cell, and any beyond its corners are zero.
  std::array<Point, 4> gradient;
};

CellShape shape_of(const Mesh& mesh, std::size_t cell);

Point centroid_of(const Mesh& mesh, std::size_t cell);

/// Of `mesh.facets`. The end of a line counts 1.
double facet_size(const Mesh& mesh, std::size_t facet);

}  // namespace fracwalk
