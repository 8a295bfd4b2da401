#pragma once

#include <cstddef>
#include <vector>

#include "fracwalk/core/host_matrix.hpp"

namespace fracwalk::detail {

/// For each simplex of `width` corners, the first one with the same corners in any order.
std::vector<Ordinal> first_twins(const std::vector<Ordinal>& corners, std::size_t width);

}  // namespace fracwalk::detail
