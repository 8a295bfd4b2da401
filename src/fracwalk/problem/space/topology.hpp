// How the cells of a mesh hang together.
#pragma once

#include <vector>

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk {

/// The cells around each node, in ascending order.
class NodeCells {
 public:
  explicit NodeCells(const Mesh& mesh);

  struct Range {
    const Ordinal* first;
    const Ordinal* last;
    [[nodiscard]] const Ordinal* begin() const { return first; }
    [[nodiscard]] const Ordinal* end() const { return last; }
  };

  [[nodiscard]] Range around(Ordinal node) const {
    return {cells_.data() + start_[node], cells_.data() + start_[node + 1]};
  }

 private:
  std::vector<Offset> start_;
  std::vector<Ordinal> cells_;
};

/// The facets that belong to one cell only, as `mesh.dimension` nodes each.
std::vector<Ordinal> outer_facets(const Mesh& mesh, const NodeCells& node_cells);

}  // namespace fracwalk
