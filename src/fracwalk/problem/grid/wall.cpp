#include "fracwalk/problem/grid/wall.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/constants.hpp"

namespace fracwalk {
namespace {

constexpr double wall_resolution = 0x1p-10;

double on_wall_scale(double fraction) {
  return std::round(fraction / wall_resolution) * wall_resolution;
}

/// Where `holds`, which is true at 0 and false at 1, changes.
template <class Test>
double bisect(int steps, const Test& holds) {
  double low = 0;
  double high = 1;
  for (int step = 0; step < steps; ++step) {
    const double middle = (low + high) / 2;
    (holds(middle) ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace

Wall::Wall(const Formula& inside, const Lattice& lattice)
    : inside_(inside, "problem.inside"), lattice_(lattice) {}

Wall::Crossing Wall::crossing(const Point& centre, int axis, int sign, double reach) {
  const auto along = [&](double fraction) {
    Point point = centre;
    point[axis] += sign * fraction * lattice_.spacing(axis);
    return point;
  };
  const double fraction =
      reach * bisect(26, [&](double way) { return inside_.at(along(reach * way)) != 0; });
  return {along(fraction), std::max(on_wall_scale(fraction), wall_resolution)};
}

bool Wall::stops_before_face(const Point& centre, int axis, int sign) {
  const auto is_outside = [&](int other, double aside) {
    Point point = centre;
    point[axis] += sign * (0.5 - 1e-7) * lattice_.spacing(axis);
    point[other] += aside * lattice_.spacing(other);
    return inside_.at(point) == 0;
  };
  for (int other = 0; other < lattice_.dimension; ++other) {
    if (other == axis ? is_outside(axis, 0) : is_outside(other, -0.4) && is_outside(other, 0.4)) {
      return true;
    }
  }
  return false;
}

double Wall::slant(const Point& crossing, int axis, int sign) {
  double squared_secant = 1;
  for (int other = 0; other < lattice_.dimension; ++other) {
    if (other == axis) continue;
    // A small half circle from inside to outside meets the wall along its tangent.
    const double radius = 1e-3 * std::min(lattice_.spacing(axis), lattice_.spacing(other));
    const double angle = pi * bisect(14, [&](double way) {
                           Point point = crossing;
                           point[axis] -= sign * radius * std::cos(pi * way);
                           point[other] += radius * std::sin(pi * way);
                           return inside_.at(point) != 0;
                         });
    squared_secant += 1 / (std::tan(angle) * std::tan(angle));
  }
  return on_wall_scale(1 / std::sqrt(squared_secant));
}

}  // namespace fracwalk
