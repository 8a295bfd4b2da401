#include "fracwalk/problem/physics/missed_features.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

/// Within a cell of a mesh, or between the centres of a grid.
Point trial_point(Ordinal trial, const Discretization& space) {
  if (const auto& lattice = space.lattice) {
    Point point = space.nodes.point(Ordinal(trial_fraction(trial, 4) * space.nodes.count()));
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] += (trial_fraction(trial, axis) - 0.5) * lattice->spacing(axis);
    }
    return space.nodes.bounds().nearest(point);
  }
  const Mesh& mesh = *space.mesh;
  const Ordinal* corner =
      corners_of(mesh, std::size_t(trial_fraction(trial, 4) * double(mesh.cell_count())));
  Point point = mesh.points[corner[0]];
  for (int k = 1; k <= mesh.dimension; ++k) {
    const double way = 1 - std::pow(trial_fraction(trial, k), 1.0 / k);  // Even over the simplex.
    point = minus(point, times(way, minus(point, mesh.points[corner[k]])));
  }
  return point;
}

struct Excess {
  double size = 0;
  double value = 0;
  Point point{};

  friend bool operator<(const Excess& a, const Excess& b) { return a.size < b.size; }
};

}  // namespace

Ordinal trial_count(Ordinal count) { return std::clamp(count, 1 << 14, 1 << 18); }

double trial_fraction(Ordinal trial, int axis) {
  static const std::array steps{std::sqrt(2.0), std::sqrt(3.0), std::sqrt(7.0), std::sqrt(11.0),
                                (std::sqrt(5.0) - 1) / 2};
  const double way = (trial + 1.0) * steps[axis];
  return way - std::floor(way);
}

std::optional<double> value_if_any(Evaluator& formula, const Point& point) {
  try {
    return formula.at(point);
  } catch (const SettingError&) {
    return std::nullopt;
  }
}

void warn_of_missed_features(const Formula& formula, const ValueRange& taken, const char* site,
                             const std::string& key, Allowed allowed, const Discretization& space) {
  if (formula.constant() || space.nodes.count() == 1) return;
  // A layer that all but insulates matters as much as one that conducts.
  const auto scaled = [&](double value) {
    return allowed == Allowed::positive ? std::log(value) : value;
  };
  const double low = scaled(taken.least);
  const double high = scaled(taken.greatest);
  const auto pieces = in_pieces(trial_count(space.nodes.count()), [&](Ordinal first, Ordinal last) {
    Evaluator evaluator(formula, key, allowed);
    Excess largest;
    for (Ordinal trial = first; trial < last; ++trial) {
      const Point point = trial_point(trial, space);
      const std::optional<double> value = value_if_any(evaluator, point);
      if (!value) continue;
      const double size = std::max(low - scaled(*value), scaled(*value) - high);
      largest = std::max(largest, {size, *value, point});
    }
    return largest;
  });
  const Excess excess = *std::max_element(pieces.begin(), pieces.end());

  const std::string found = concat(
      key, " is ",
      taken.is_one_value() ? concat(taken.least)
                           : concat("from ", rounded(taken.least), " to ", rounded(taken.greatest)),
      " at every ", site);
  if (excess.size > 4 * (high - low) + 1e-9 * std::max(std::abs(low), std::abs(high))) {
    space.warnings.push_back(concat(found, ", but ", rounded(excess.value, 3), " at ",
                                    point_text(excess.point), ", between them, where it has no ",
                                    "effect. Refine, or widen that feature."));
  } else if (taken.is_one_value()) {
    const Bounds& body = space.nodes.bounds();
    space.warnings.push_back(concat(found, ", so its dependence on the place has no effect. Check ",
                                    "it against the nodes, which span ", point_text(body.low),
                                    " to ", point_text(body.high), "."));
  }
}

}  // namespace fracwalk
