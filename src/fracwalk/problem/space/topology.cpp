#include "fracwalk/problem/space/topology.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "fracwalk/problem/arrays/pieces.hpp"
#include "fracwalk/problem/space/geometry.hpp"

namespace fracwalk {
namespace {

/// A facet's nodes after its lowest, ascending. An edge gives its one other node twice.
using FacetTail = std::pair<Ordinal, Ordinal>;

/// Adds the facets of `cell` whose lowest node is `node`.
void add_facets_from(Ordinal node, const Mesh& mesh, Ordinal cell, std::vector<FacetTail>& tails) {
  const Ordinal* corner = corners_of(mesh, cell);
  for (int i = 0; i <= mesh.dimension; ++i) {
    if (corner[i] <= node) continue;
    if (mesh.dimension == 2) {
      tails.emplace_back(corner[i], corner[i]);
      continue;
    }
    for (int j = 0; j <= mesh.dimension; ++j) {
      if (corner[j] > corner[i]) tails.emplace_back(corner[i], corner[j]);
    }
  }
}

std::vector<Ordinal> outer_facets_from(Ordinal first, Ordinal last, const Mesh& mesh,
                                       const NodeCells& node_cells) {
  std::vector<Ordinal> facets;
  std::vector<FacetTail> tails;
  for (Ordinal node = first; node < last; ++node) {
    if (mesh.dimension == 1) {
      const NodeCells::Range cells = node_cells.around(node);
      if (cells.end() - cells.begin() == 1) facets.push_back(node);
      continue;
    }
    tails.clear();
    for (const Ordinal cell : node_cells.around(node)) add_facets_from(node, mesh, cell, tails);
    std::sort(tails.begin(), tails.end());
    for (std::size_t k = 0; k < tails.size(); ++k) {
      const bool shared =
          (k > 0 && tails[k - 1] == tails[k]) || (k + 1 < tails.size() && tails[k + 1] == tails[k]);
      if (shared) continue;
      facets.insert(facets.end(), {node, tails[k].first});
      if (mesh.dimension == 3) facets.push_back(tails[k].second);
    }
  }
  return facets;
}

}  // namespace

NodeCells::NodeCells(const Mesh& mesh) : start_(mesh.points.size() + 1), cells_(mesh.cells.size()) {
  for (const Ordinal node : mesh.cells) ++start_[node];
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  // Filling each node's range from its end leaves `start_` at its beginning.
  for (auto cell = Ordinal(mesh.cell_count()) - 1; cell >= 0; --cell) {
    for (int k = 0; k <= mesh.dimension; ++k) cells_[--start_[corners_of(mesh, cell)[k]]] = cell;
  }
}

std::vector<Ordinal> outer_facets(const Mesh& mesh, const NodeCells& node_cells) {
  const auto facets_from = [&](Ordinal first, Ordinal last) {
    return outer_facets_from(first, last, mesh, node_cells);
  };
  std::vector<Ordinal> facets;
  for (const auto& piece : in_pieces(Ordinal(mesh.points.size()), facets_from)) {
    facets.insert(facets.end(), piece.begin(), piece.end());
  }
  return facets;
}

}  // namespace fracwalk
