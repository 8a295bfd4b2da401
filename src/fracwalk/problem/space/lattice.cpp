#include "fracwalk/problem/space/lattice.hpp"

#include <algorithm>
#include <vector>

namespace fracwalk {
namespace {

/// The corners of the simplices around a cube's diagonal. Bit k of a corner is its place on axis k.
std::vector<int> simplices_of_cube(int dimension) {
  if (dimension == 1) return {0, 1};
  if (dimension == 2) return {0, 1, 3, 0, 3, 2};
  return {0, 1, 3, 7, 0, 3, 2, 7, 0, 2, 6, 7, 0, 6, 4, 7, 0, 4, 5, 7, 0, 5, 1, 7};
}

/// Of a cube whose missing corners are negative: the most simplices that any one diagonal gives.
void add_cube(const std::array<Ordinal, 8>& corner, const std::vector<int>& simplices, Mesh& mesh) {
  const std::size_t width = mesh.dimension + 1;
  std::array<Ordinal, 24> best{};
  std::size_t most = 0;
  for (int mirror = 0; mirror < 1 << (mesh.dimension - 1) && most < simplices.size(); ++mirror) {
    std::array<Ordinal, 24> found{};
    std::size_t count = 0;
    for (std::size_t first = 0; first < simplices.size(); first += width) {
      Ordinal* simplex = &found[count];
      for (std::size_t k = 0; k < width; ++k) simplex[k] = corner[simplices[first + k] ^ mirror];
      if (*std::min_element(simplex, simplex + width) >= 0) count += width;
    }
    if (count <= most) continue;
    best = found;
    most = count;
  }
  mesh.cells.insert(mesh.cells.end(), best.data(), best.data() + most);
}

}  // namespace

Mesh mesh_between(const Nodes& nodes, const Lattice& lattice) {
  std::vector<int> axes;
  for (int axis = 0; axis < 3; ++axis) {
    if (lattice.counts[axis] > 1) axes.push_back(axis);
  }
  Mesh mesh;
  mesh.dimension = axes.empty() ? 2 : int(axes.size());
  mesh.points.reserve(nodes.count());
  mesh.node_tags.reserve(nodes.count());
  for (Ordinal node = 0; node < nodes.count(); ++node) {
    mesh.points.push_back(nodes.point(node));
    mesh.node_tags.push_back(nodes.index(node));
  }
  if (axes.empty()) return mesh;

  std::vector<Ordinal> node_in(lattice.cells(), -1);
  for (Ordinal node = 0; node < nodes.count(); ++node) node_in[nodes.unknown(node)] = node;
  std::array<Ordinal, 8> offset{};
  for (int k = 0; k < 8; ++k) {
    for (int bit = 0; bit < mesh.dimension; ++bit) {
      offset[k] += (k >> bit & 1) * lattice.stride(axes[bit]);
    }
  }
  const std::vector<int> simplices = simplices_of_cube(mesh.dimension);
  mesh.cells.reserve(simplices.size() * mesh.points.size());
  for (Ordinal cell = 0; cell < lattice.cells(); ++cell) {
    const auto position = lattice.position(cell);
    const auto is_last = [&](int axis) { return position[axis] + 1 == lattice.counts[axis]; };
    if (std::any_of(axes.begin(), axes.end(), is_last)) continue;
    std::array<Ordinal, 8> corner{};
    for (int k = 0; k < 8; ++k) corner[k] = node_in[cell + offset[k]];
    add_cube(corner, simplices, mesh);
  }
  return mesh;
}

}  // namespace fracwalk
