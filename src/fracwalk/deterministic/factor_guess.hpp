// A guess at the seconds of a direct solver, from the widths of the levels of a breadth-first
// search. It tells a solid from a surface at a fraction of the cost of an analysis of the fill.
#pragma once

#include "fracwalk/core/prices.hpp"
#include "fracwalk/core/queue.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {

/// The least that a direct solver takes for each entry of the matrix.
inline constexpr double least_direct_seconds = price::seconds(price::least_factored_entry);

/// For factors in which so many rows part the others in two.
double separator_seconds(double width);

/// For the factors alone.
double guessed_factor_seconds(const HostMatrix& a);

/// Cruder: it searches one connected part, and only until the guess is above `enough`.
double guessed_factor_seconds(const Queue& queue, const Matrix& a, double enough);

}  // namespace fracwalk
