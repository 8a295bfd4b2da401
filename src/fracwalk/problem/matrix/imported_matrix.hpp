// A user's own matrix: A = scale · mass⁻¹ · file.
#pragma once

#include "fracwalk/problem/space/discretization.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

Discretization discretize(const MatrixSpec& spec);

}  // namespace fracwalk
