// What multigrid is expected to take. A build without hypre knows it too, to say what it lacks.
#pragma once

#include "fracwalk/deterministic/direct/direct.hpp"

namespace fracwalk {

/// On a rank with these rows, for solves to so many digits.
InverseCost multigrid_cost(const RowBounds& bounds, double digits, bool is_symmetric,
                           bool is_complex);

/// Of a whole Krylov solve to so many digits, where all goes well.
double least_multigrid_seconds(double entries, double digits);

}  // namespace fracwalk
