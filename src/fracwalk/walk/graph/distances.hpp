// What breadth-first searches tell of a matrix's graph, whose edges lead from row to column.
#pragma once

#include <vector>

#include "fracwalk/core/queue.hpp"

namespace fracwalk {

inline constexpr Ordinal unreached = -1;

/// For each node, the fewest hops from any of the `sources`, which must differ.
Array<Ordinal> distances(const Queue& queue, const Matrix& graph,
                         const std::vector<Ordinal>& sources);

struct Numbering {
  Array<Ordinal> place;  ///< By the old number, the new one.
  Array<Ordinal> node;   ///< By the new number, the old one.
};

/// Numbers the nodes so that any run of them lies close together. The distances from a few far
/// apart nodes, found from `origin` on, serve as coordinates for a Morton curve.
Numbering local_numbering(const Queue& queue, const Matrix& graph, Ordinal origin);

}  // namespace fracwalk
