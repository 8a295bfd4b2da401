// The cells of a box, numbered with x running fastest.
#pragma once

#include <array>

#include "fracwalk/formats/mesh.hpp"
#include "fracwalk/problem/space/nodes.hpp"

namespace fracwalk {

struct Lattice {
  int dimension = 0;
  std::array<Ordinal, 3> counts{1, 1, 1};
  Point low{};
  Point size{};

  [[nodiscard]] Ordinal cells() const { return counts[0] * counts[1] * counts[2]; }
  [[nodiscard]] double spacing(int axis) const { return size[axis] / counts[axis]; }
  /// From a cell to the next along `axis`.
  [[nodiscard]] Ordinal stride(int axis) const {
    return axis == 0 ? 1 : axis == 1 ? counts[0] : counts[0] * counts[1];
  }
  [[nodiscard]] std::array<Ordinal, 3> position(Ordinal cell) const {
    const Ordinal line = cell / counts[0];
    return {cell % counts[0], line % counts[1], line / counts[1]};
  }
  [[nodiscard]] Ordinal cell_at(const std::array<Ordinal, 3>& at) const {
    return at[0] + counts[0] * (at[1] + counts[1] * at[2]);
  }
  [[nodiscard]] Bounds box() const { return {low, minus(low, times(-1, size))}; }
  [[nodiscard]] Point middle() const { return minus(low, times(-0.5, size)); }
  [[nodiscard]] double coordinate(int axis, Ordinal place) const {
    return axis < dimension ? low[axis] + size[axis] * ((place + 0.5) / counts[axis]) : 0;
  }
  [[nodiscard]] Point centre(Ordinal cell) const {
    const auto at = position(cell);
    return {coordinate(0, at[0]), coordinate(1, at[1]), coordinate(2, at[2])};
  }
};

/// Segments, triangles or tetrahedra between `nodes`, whose rows are cells of `lattice`. It is only
/// for drawing: beside a cut-out a node may belong to no cell.
Mesh mesh_between(const Nodes& nodes, const Lattice& lattice);

}  // namespace fracwalk
