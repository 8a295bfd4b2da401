// Meshes and comparisons that the tests of this layer share.
#pragma once

#include <numeric>
#include <vector>

#include "fracwalk/formats/mesh.hpp"
#include "fracwalk/problem/space/nodes.hpp"
#include "fracwalk/problem/spec.hpp"
#include "support/catch.hpp"

namespace fracwalk::testing {

using Conditions = std::vector<GroupCondition>;
using Regions = std::vector<RegionValue>;

inline Formula in_space(const std::string& text) { return {text, Formula::Of::place, "key"}; }

/// The unit square on (n + 1)² nodes, x fastest, in right triangles. Its regions are the halves
/// 1 "west" and 2 "east", and its boundary groups 3 "left" and 4 "right". Tags are 10, 20, 30…
inline Mesh unit_square(Ordinal n) {
  Mesh mesh;
  mesh.dimension = 2;
  mesh.regions = {{1, "west", {}}, {2, "east", {}}};
  mesh.boundaries = {{3, "left", {}}, {4, "right", {}}};
  const Ordinal row = n + 1;
  for (Ordinal node = 0; node < row * row; ++node) {
    const Ordinal i = node % row;
    const Ordinal j = node / row;
    mesh.points.push_back({double(i) / n, double(j) / n, 0});
    mesh.node_tags.push_back(std::int64_t{10} * (node + 1));
    if (j == n) continue;
    if (i == 0 || i == n) {
      mesh.boundaries[i / n].members.push_back(Ordinal(mesh.facets.size() / 2));
      mesh.facets.insert(mesh.facets.end(), {node, node + row});
    }
    if (i == n) continue;
    for (const Ordinal third : {node + 1, node + row}) {  // one of each orientation
      mesh.regions[2 * i / n].members.push_back(Ordinal(mesh.cell_count()));
      mesh.cells.insert(mesh.cells.end(), {node, node + row + 1, third});
    }
  }
  return mesh;
}

inline std::vector<double> dense(const Matrix& a) {
  const HostMatrix matrix = to_host(a);
  std::vector<double> entries(Offset(matrix.rows) * matrix.columns);
  for (Ordinal row = 0; row < matrix.rows; ++row) {
    for (Offset k = matrix.row_start[row]; k < matrix.row_start[row + 1]; ++k) {
      entries[Offset(row) * matrix.columns + matrix.column[k]] = matrix.value[k];
    }
  }
  return entries;
}

inline double sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

inline double sum(const HostArray<double>& values) { return sum(to_host(values)); }

inline std::vector<Ordinal> rows_of(const Nodes& nodes) {
  std::vector<Ordinal> rows(nodes.count());
  for (Ordinal node = 0; node < nodes.count(); ++node) rows[node] = nodes.unknown(node);
  return rows;
}

inline auto IsNear(const std::vector<double>& expected, double margin = 1e-12) {
  auto matcher = Catch::Matchers::Approx(expected);
  return matcher.epsilon(0).margin(margin);
}

}  // namespace fracwalk::testing
