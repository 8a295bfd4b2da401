// The paper's block, on an irregular mesh whose bits are the same on every machine.
#pragma once

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk {

/// Tetrahedra on [0, 2s] × [0, 2s] × [0, 20s], with nodes about h apart and one at the centre. As
/// on a mesh from Gmsh, about a quarter of the couplings have the wrong sign. Its one region is 1
/// "block". Its boundary groups 1 to 6 are xmin, xmax, ymin, ymax, zmin and zmax.
Mesh block_mesh(double s, double h);

/// Of that mesh, without making it.
double block_cell_count(double s, double h);

}  // namespace fracwalk
