// Problems on a mesh: linear elements with a lumped mass B, and A = B⁻¹K.
#pragma once

#include "fracwalk/problem/space/discretization.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

Discretization discretize(Mesh given, const Physics& physics);
Discretization discretize(const MeshSpec& spec);
Discretization discretize(const BlockSpec& spec);
Discretization discretize(const HexagonSpec& spec);

}  // namespace fracwalk
