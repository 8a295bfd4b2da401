// A term as one polynomial in A, by Kokkos Kernels SpMV.
#pragma once

#include "fracwalk/deterministic/field.hpp"

namespace fracwalk {

/// Of an expansion, as a share of the function's size.
inline constexpr double coefficient_accuracy = 1e-16;

struct SeriesSum {
  Field field;
  /// The factor by which a product changed the vector's size, towards the end.
  double growth = 1;
};

/// The most products that `sum_series` takes on this ellipse.
double series_terms(const Term& term, const Ellipse& ellipse);

/// What it is expected to take. Fixed constants keep any choice independent of the machine.
double series_seconds(const FieldProblem& problem, const Term& term, const Ellipse& ellipse);
double series_seconds(double terms, const Term& term, double rows, double entries, double digits);

/// The share of the solution by which rounding the products changes it.
double series_rounding(const Ellipse& ellipse, double horizon);

/// Sums the Faber series on `ellipse`. It converges for any matrix, but keeps its digits only if
/// the ellipse about holds the spectrum. Where it does not, the errors say so.
SeriesSum sum_series(const FieldProblem& problem, const Term& term, const Ellipse& ellipse);

}  // namespace fracwalk
