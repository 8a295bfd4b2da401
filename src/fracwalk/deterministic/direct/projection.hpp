// The small dense problem of a Krylov space, solved with LAPACK.
#pragma once

#include <functional>
#include <vector>

#include "fracwalk/deterministic/direct/contour.hpp"

namespace fracwalk {

/// Z = shift (shift − A)⁻¹ in a basis whose first vector is Z shape / start.
struct Projection {
  double shift = 0;
  double start = 0;
  /// Of an upper Hessenberg matrix, each from row 0 to the one below the diagonal.
  std::vector<std::vector<double>> columns;
  bool is_tridiagonal = false;
  std::vector<double> heights;  ///< The largest entry of each basis vector.
  double growth_bound = 0;      ///< No eigenvalue of A has a larger real part.
  /// Is told now and then of the seconds spent since, by a model with fixed constants.
  std::function<void(double)> spend;
};

/// The term's coordinates at these times, each times its basis vector's height.
Field solve_projected(const Projection& projection, const Term& term, TimeRange times);

}  // namespace fracwalk
