#pragma once

#include <optional>
#include <string>

#include "fracwalk/problem/grid/grid_rows.hpp"

namespace fracwalk {

/// Warns of a wall, a hole or a limb of `problem.inside` that falls between the cells' centres.
/// `has_wall` says whether any face is in the group "wall".
std::optional<std::string> thin_shape_warning(const GridBody& body, bool has_wall);

}  // namespace fracwalk
