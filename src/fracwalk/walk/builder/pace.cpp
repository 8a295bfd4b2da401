#include "fracwalk/walk/builder/pace.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fracwalk {
namespace {

Pace pace_of(const Stencil& stencil) {
  Pace pace;
  for (int axis = 0; axis < 3; ++axis) {
    double mean = 0;
    double square = 0;
    for (const auto& [at, value] : stencil) {
      mean += value * at[axis];
      square += value * at[axis] * at[axis];
    }
    pace.drift[axis] = std::abs(mean);
    pace.variance[axis] = std::abs(square - mean * mean);
  }
  return pace;
}

}  // namespace

Room room_for(const Axes& axes, const Pace& pace, std::uint32_t steps, double deviations) {
  Room room{};
  for (int axis = 0; axis < 3; ++axis) {
    // The tails of a short leap are heavier than a Gaussian's.
    const double spare = (deviations - margin::tight) * axes.reach[axis] + 0.3;
    const double spread = deviations * std::sqrt(steps * pace.variance[axis]);
    // The last step may leave the room.
    const double farthest = (steps - 1.0) * axes.reach[axis];
    room[axis] = int(std::min(farthest, spread + steps * pace.drift[axis] + spare));
  }
  return room;
}

ClassId PacedClasses::ancestor(ClassId id, int depth) const {
  while (list[id].depth > depth) id = list[id].parent;
  return list[id].depth == depth ? id : 0;
}

void PacedClasses::adopt(NodeClasses classes) {
  static_cast<NodeClasses&>(*this) = std::move(classes);
  for (std::size_t id = pace.size(); id < list.size(); ++id) {
    const NodeClass& own = list[id];
    Pace joined = own.depth == 0 ? pace_of(stencils[id]) : pace[own.parent];
    bool is_same = own.depth == 0 || is_uniform[own.parent];
    for (const ClassId part : own.parts) {
      is_same = is_same && part == own.parent;
      for (int axis = 0; axis < 3; ++axis) {
        joined.variance[axis] = std::max(joined.variance[axis], pace[part].variance[axis]);
        joined.drift[axis] = std::min(joined.drift[axis], pace[part].drift[axis]);
      }
    }
    pace.push_back(joined);
    is_uniform.push_back(is_same);
    for (const StencilEntry& entry : stencils[own.stencil]) {
      if (entry.value < 0) deviations = margin::with_signs;
    }
  }
}

}  // namespace fracwalk
