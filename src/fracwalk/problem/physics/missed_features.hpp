// What a formula does between the points at which it is taken has no effect. These find it by
// trying the formula there.
#pragma once

#include <optional>
#include <string>

#include "fracwalk/problem/formula/samples.hpp"
#include "fracwalk/problem/space/discretization.hpp"

namespace fracwalk {

/// How many points are tried in a body of so many cells or nodes.
Ordinal trial_count(Ordinal count);

/// Coordinate `axis`, from 0 to 4, of the point `trial` of a sequence that fills a unit cube
/// evenly.
double trial_fraction(Ordinal trial, int axis);

/// Empty where the formula has no allowed value, which is no fault at a point that is not used.
std::optional<double> value_if_any(Evaluator& formula, const Point& point);

/// Warns where `formula` goes far beyond the values that were `taken`, one at each `site`, or
/// where it gave only one value.
void warn_of_missed_features(const Formula& formula, const ValueRange& taken, const char* site,
                             const std::string& key, Allowed allowed, const Discretization& space);

}  // namespace fracwalk
