#include "fracwalk/walk/tables/stencil.hpp"

#include <algorithm>
#include <cmath>

namespace fracwalk {

Room Axes::coordinates_of(std::int64_t offset) const {
  Room at{};
  for (int axis = 2; axis >= 0; --axis) {
    if (pitch[axis] == 0) continue;
    at[axis] = int(std::llround(double(offset) / double(pitch[axis])));
    offset -= at[axis] * pitch[axis];
  }
  return at;
}

// Offsets come in clusters: around 0, around the length of a line, and around the size of a plane.
Axes find_axes(std::vector<std::int64_t> offsets) {
  constexpr std::array<int, 3> most_reach{8, 3, 3};
  for (std::int64_t& offset : offsets) offset = std::abs(offset);
  std::sort(offsets.begin(), offsets.end());
  Axes axes{{1, 0, 0}};
  for (int axis = 0; axis < 2; ++axis) {
    const std::int64_t span = most_reach[axis] * axes.pitch[axis] + axes.pitch[axis] / 2;
    const auto first = std::upper_bound(offsets.begin(), offsets.end(), span);
    if (first == offsets.end()) break;
    const auto end =
        std::upper_bound(first, offsets.end(), *first + std::min(2 * span, *first / 2));
    axes.pitch[axis + 1] = (*first + end[-1]) / 2;
  }
  for (const std::int64_t offset : offsets) {
    const Room at = axes.coordinates_of(offset);
    for (int axis = 0; axis < 3; ++axis) {
      axes.reach[axis] = std::clamp(std::abs(at[axis]), axes.reach[axis], most_reach[axis]);
    }
  }
  return axes;
}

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

bool is_within(const Room& inner, const Room& outer) {
  return std::abs(inner[0]) <= outer[0] && std::abs(inner[1]) <= outer[1] &&
         std::abs(inner[2]) <= outer[2];
}

}  // namespace fracwalk
