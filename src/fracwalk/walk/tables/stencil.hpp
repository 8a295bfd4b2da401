// A row of P as moves along the axes of a grid. The axes are found from the matrix. Any would give
// the right result: good ones only make rooms small.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "fracwalk/walk/plan.hpp"

namespace fracwalk {

/// An offset between nodes is Σ coordinate × pitch.
struct Axes {
  std::array<std::int64_t, 3> pitch{};  ///< 0 for an axis that the grid lacks.
  Room reach{};                         ///< How far one step may go along each.

  [[nodiscard]] Room coordinates_of(std::int64_t offset) const;
  [[nodiscard]] std::int64_t offset_of(const Room& at) const {
    return at[0] * pitch[0] + at[1] * pitch[1] + at[2] * pitch[2];
  }
};

/// From the offsets, column minus row, of the commonest rows.
Axes find_axes(std::vector<std::int64_t> offsets);

struct StencilEntry {
  Room at;
  double value;
};

using Stencil = std::vector<StencilEntry>;

/// How one step spreads paths along each axis.
struct Pace {
  std::array<double, 3> variance{};
  std::array<double, 3> drift{};  ///< Its magnitude.

  [[nodiscard]] double total_variance() const { return variance[0] + variance[1] + variance[2]; }
};

Pace pace_of(const Stencil& stencil);

/// How many standard deviations of a leap a room holds.
namespace margin {
/// One leap in twenty leaves such a room, and ends there.
inline constexpr double tight = 2.6;
/// A leap that ends early keeps signs that would have cancelled, so few may.
inline constexpr double with_signs = 5;
/// Next to none does.
inline constexpr double whole = 7;
}  // namespace margin

/// The room that a leap of so many steps needs.
Room room_for(const Axes& axes, const Pace& pace, std::uint32_t steps, double deviations);

bool is_within(const Room& inner, const Room& outer);

/// Calls `visit` with the coordinates of each node of the room, the first running fastest.
template <class Visit>
void for_each_place(const Room& room, const Visit& visit) {
  for (int z = -room[2]; z <= room[2]; ++z) {
    for (int y = -room[1]; y <= room[1]; ++y) {
      for (int x = -room[0]; x <= room[0]; ++x) visit(Room{x, y, z});
    }
  }
}

inline std::int64_t nodes_in(const Room& room) {
  return std::int64_t{2 * room[0] + 1} * (2 * room[1] + 1) * (2 * room[2] + 1);
}

}  // namespace fracwalk
