// With an order for each row the solution is no function of A. Its Laplace transform still takes
// only a solve with diag(s^α) − A, at each point s of a contour.
#pragma once

#include "fracwalk/deterministic/direct/direct.hpp"

namespace fracwalk {

std::unique_ptr<DirectSolver> make_contour_solver(const FieldProblem& problem, Inverse inverse);

}  // namespace fracwalk
