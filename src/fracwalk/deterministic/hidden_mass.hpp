#pragma once

#include <vector>

#include "fracwalk/deterministic/rows/halo.hpp"

namespace fracwalk {

/// Collective. The mass B, if the matrix is B⁻¹K for a symmetric K. Empty where B is I, or is
/// plainly no mass.
std::vector<double> hidden_mass(const HostMatrix& a, const Halo& halo);

}  // namespace fracwalk
