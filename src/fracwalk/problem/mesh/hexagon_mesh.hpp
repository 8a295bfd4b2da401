// A plane mesh that needs no mesher, for benchmarks of long walks.
#pragma once

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk {

/// Triangles on the regular hexagon with corners (±1, 0), with nodes about h apart and one at the
/// centre. As from a mesher, no two rows of its matrix are alike and the numbers of its nodes say
/// little of their places. No angle is obtuse, so walks on it have no sign problem.
Mesh hexagon_mesh(double h);

/// Of that mesh, without making it.
double hexagon_cell_count(double h);

}  // namespace fracwalk
