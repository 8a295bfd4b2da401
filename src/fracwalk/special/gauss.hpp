// Gauss's rules, which integrate polynomials of twice the degree that their points would suggest.
#pragma once

#include <vector>

namespace fracwalk {

struct GaussPoint {
  double place;
  double weight;
};

/// On [0, 1].
std::vector<GaussPoint> gauss_rule(int count);

/// The rule for a measure of many points, with weights that are not negative and not all 0. Its own
/// are positive. It has fewer than `count` where fewer are exact.
std::vector<GaussPoint> condensed(const std::vector<GaussPoint>& measure, int count);

}  // namespace fracwalk
