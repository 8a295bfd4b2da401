// The paper's first example: the 5-point Dirichlet Laplacian on a square.
#pragma once

#include "fracwalk/problem/space/discretization.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

Discretization discretize(const LaplacianSpec& spec);

}  // namespace fracwalk
