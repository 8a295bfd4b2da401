// Boundary conditions on a mesh. No flux is the natural one, and needs no work.
#pragma once

#include <string>
#include <vector>

#include "fracwalk/problem/formula/samples.hpp"
#include "fracwalk/problem/mesh/overlaps.hpp"
#include "fracwalk/problem/space/nodes.hpp"
#include "fracwalk/problem/space/periodic.hpp"
#include "fracwalk/problem/space/topology.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

/// Through its share of the boundary a node gains `inflow` − `exchange` · y.
struct MeshBoundary {
  Nodes nodes;                                ///< At least one is left unknown.
  std::vector<Samples> inflow = {Samples()};  ///< By term.
  Samples exchange = {};
  std::vector<HeldFacets> groups = {};  ///< Empty where one condition holds on the whole boundary.
};

/// Where groups meet, the last Dirichlet value holds. For groups that overlap see overlaps.hpp.
MeshBoundary apply_boundary(const Boundary& boundary, const Mesh& mesh, const NodeCells& node_cells,
                            const JoinedNodes& joined, std::vector<std::string>& warnings);

}  // namespace fracwalk
