// A mesh as plain data: what the readers yield and the writers take.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "fracwalk/core/host_matrix.hpp"
#include "fracwalk/formats/shape.hpp"

namespace fracwalk {

using Point = std::array<double, 3>;

/// A set of cells or of facets that a deck can name. Groups may overlap.
struct Group {
  std::int64_t number = 0;       ///< As the mesher shows it. 0 for a group that has only a name.
  std::string name;              ///< Empty for a group that has only a number.
  std::vector<Ordinal> members;  ///< Only a group with a name may have none.
};

/// Elements of any shapes, with the corners of one after those of another.
struct Elements {
  std::vector<Shape> shapes;
  std::vector<Ordinal> corners;

  /// Calls `visit(number, shape, its corners)` for each.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const Ordinal* nodes = corners.data();
    for (std::size_t k = 0; k < shapes.size(); nodes += corner_count(shapes[k++])) {
      visit(k, shapes[k], nodes);
    }
  }
};

/// Linear segments, triangles or tetrahedra. Every node belongs to a cell, no cell is listed twice,
/// and none has zero size. Cells may have either orientation.
struct Mesh {
  int dimension = 0;  ///< Of the cells. Segments and triangles may lie anywhere in space.
  std::vector<Point> points;
  std::vector<std::int64_t> node_tags;  ///< What users call each node. Ascending.
  std::vector<Ordinal> cells;           ///< dimension + 1 nodes each.
  std::vector<Ordinal> facets;          ///< dimension nodes each: those that the file lists.
  std::vector<Group> regions;           ///< Of cells.
  std::vector<Group> boundaries;        ///< Of facets. They may lie inside the body.
  std::vector<std::string> warnings;    ///< Such as that second-order nodes were left out.
  /// Pairs of nodes that a periodic boundary makes one. A node may be in several.
  std::vector<std::array<Ordinal, 2>> periodic = {};
  /// The cells before they were split into simplices. Empty where none had to be.
  Elements whole_cells = {};
  /// By dimension, without members: the groups of points and lines that are not facets.
  std::array<std::vector<Group>, 2> lower_groups = {};

  [[nodiscard]] std::size_t cell_count() const { return cells.size() / (dimension + 1); }
};

}  // namespace fracwalk
