// The matrices that benchmarks make for themselves, on m × m points. Point (x, y) is row x + m y.
#pragma once

#include "fracwalk/core/queue.hpp"

namespace fracwalk {

/// m² must be an Ordinal.
inline constexpr Ordinal max_side = 46340;

/// `weight` times the 5-point Laplacian, with zero beyond the edge.
Matrix five_point_matrix(const Queue& queue, Ordinal m, double weight);

/// A network of at least 3 × 3 points in which no two rows are alike, and a path soon reaches any.
/// A point has links to two in its line and two in its column, at a distance that is random for
/// that line or column. Their conductances are random, from 0.5 to 1.5.
Matrix network_matrix(const Queue& queue, Ordinal m);

/// The m at which a walk on the network takes about this share of a rank's GPU, or else of its
/// memory.
Ordinal network_side(double share, int ranks_on_node);

/// Whether such a walk on m × m points fits in that memory.
bool network_fits(Ordinal m, int ranks_on_node);

}  // namespace fracwalk
