// The polynomial series, on a region that is found by trial.
#pragma once

#include <functional>

#include "fracwalk/deterministic/field.hpp"

namespace fracwalk {

/// The segment [−max Σ_j |a_ij|, 0]. By Gershgorin's theorem it holds a spectrum that is real and
/// not positive, as that of B⁻¹K is.
Ellipse spectral_segment(const FieldProblem& problem);

/// What the series is expected to take where a drift spoils the one on the segment.
double drift_series_seconds(const FieldProblem& problem);

/// Makes no trial of so many seconds that `is_too_long` says so.
Field solve_by_series(const FieldProblem& problem, const std::function<bool(double)>& is_too_long);

}  // namespace fracwalk
