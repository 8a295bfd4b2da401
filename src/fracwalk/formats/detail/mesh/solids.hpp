// The faces and the volume of a cell of three dimensions.
#pragma once

#include <vector>

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk::detail {

/// Corners of the cell, anticlockwise as seen from outside.
using Face = std::vector<int>;

const std::vector<Face>& faces_of(Shape solid);

/// Six times the volume. Negative for a cell that is listed as its mirror image.
double signed_volume(Shape solid, const Ordinal* nodes, const std::vector<Point>& points);

}  // namespace fracwalk::detail
