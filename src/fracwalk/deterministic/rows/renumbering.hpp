#pragma once

#include <vector>

#include "fracwalk/core/host_matrix.hpp"

namespace fracwalk {

/// By row, a new number with which so many equal blocks of rows are far less coupled to each other.
/// Empty where none is found, as for a grid. Meshers mostly number their nodes without regard to
/// it.
std::vector<Ordinal> places_for_blocks(const HostMatrix& a, int blocks);

/// Row and column i become `places[i]`.
HostMatrix with_places(const HostMatrix& a, const std::vector<Ordinal>& places);

}  // namespace fracwalk
