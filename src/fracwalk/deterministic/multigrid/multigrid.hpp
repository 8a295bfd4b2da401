// Shifted solves by iteration, with a cycle of multigrid in each step.
//
// The iterations are not hypre's own. They take their products from differences, which keep their
// digits at any contrast (see direct/resolvent.hpp). They stop on the error of the worst entry, and
// not on a norm of the residual. And they take complex shifts, which a real hypre does not.
#pragma once

#include "fracwalk/deterministic/direct/shifted_solver.hpp"

namespace fracwalk {

/// Collective. Whether MPI and hypre's integers allow it.
bool can_use_multigrid(const FieldProblem& problem);

template <class Scalar>
std::unique_ptr<ShiftedSolver<Scalar>> make_multigrid_solver(const FieldProblem& problem,
                                                             const Spectrum& spectrum);

}  // namespace fracwalk
