// Seeded families of matrices on which walks and series go wrong easily. Time 1 suits them all.
#pragma once

#include <cstdint>

#include "fracwalk/core/host_system.hpp"

namespace fracwalk::testing {

enum class Family { hubs, contrast, graded, drift, mixed_signs, patches };

/// `severity` runs from 0, which a walk can do in a moment, to 1, where rates span ten digits.
HostSystem hard_system(Family family, Ordinal size, std::uint64_t seed, double severity = 0);

}  // namespace fracwalk::testing
