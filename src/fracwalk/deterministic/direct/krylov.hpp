// A term projected onto the Krylov space of one shifted inverse (docs/method.md, "Rational
// Krylov").
#pragma once

#include "fracwalk/deterministic/direct/direct.hpp"

namespace fracwalk {

std::unique_ptr<DirectSolver> make_krylov_solver(const FieldProblem& problem, Inverse inverse);

}  // namespace fracwalk
