// A term as Σ q_n Pⁿ u, with P = I + A / Λ, for a matrix with no negative entry off the diagonal.
//
// Nothing cancels in P's powers, so every entry keeps its own digits, however small it is. That is
// what a sharp front needs, and a trace of the start that will grow. It takes about Λ t^α products.
#pragma once

#include <functional>

#include "fracwalk/deterministic/field.hpp"

namespace fracwalk {

/// What it is expected to take where nothing grows. Infinite where it cannot be used.
double uniformization_seconds(const FieldProblem& problem, const Term& term);

/// Gives no values where growth makes the sum overflow, or so long that `is_too_long` says so.
Field sum_by_uniformization(const FieldProblem& problem, const Term& term,
                            const std::function<bool(double)>& is_too_long);

}  // namespace fracwalk
