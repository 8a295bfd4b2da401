// LeapTable::leap for many paths at once, with the same bits.
#pragma once

#include <cstdint>

#include "fracwalk/core/lanes.hpp"
#include "fracwalk/walk/kernels/leap_table.hpp"

namespace fracwalk {

inline constexpr int most_lanes = 256;

/// Walkers side by side.
struct LeapLanes {
  std::uint32_t* node;
  std::uint32_t* left;  ///< Steps to the next score. 0 in the cemetery.
  const std::uint64_t* random;
  double* weight;
  int count;
};

/// One leap in every lane that has steps left. Adds to `steps`, and returns how many still have.
int leap_lanes(const LeapTable& table, const LeapLanes& lanes, std::uint64_t& steps);

/// The same for lanes that all have the first one's node, weight and steps left, which are not 0.
/// Their bits are `first_bits` and then `golden_step` more each.
void leap_alike(const LeapTable& table, const LeapLanes& lanes, std::uint64_t first_bits,
                std::uint64_t& steps);

}  // namespace fracwalk
