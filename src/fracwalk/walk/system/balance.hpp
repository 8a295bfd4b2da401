// Finding a mass for a matrix that came without one, such as B⁻¹K or a Markov generator.
#pragma once

#include <vector>

#include "fracwalk/core/host_matrix.hpp"

namespace fracwalk {

/// Where A has columns with a positive sum, paths over the full vector gain weight. This gives the
/// least b ≥ 1 for which Σ b_i y_i hardly grows up to `horizon`. It is empty where there is no
/// need, or no such b is found. Saved sums are of b y, so a change to b needs a new format.
std::vector<double> balancing_mass(const HostMatrix& a_transposed, double horizon);

}  // namespace fracwalk
