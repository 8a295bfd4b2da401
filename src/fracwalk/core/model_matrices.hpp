// The matrices that benchmarks make for themselves, on m × m points. Point (x, y) is row x + m y.
#pragma once

#include <algorithm>
#include <cmath>

#include "fracwalk/core/matrix_rows.hpp"
#include "fracwalk/core/queue.hpp"
#include "fracwalk/core/random.hpp"

namespace fracwalk {

/// m² must be an Ordinal.
inline constexpr Ordinal max_side = 46340;

/// `weight` times the 5-point Laplacian, with zero beyond the edge.
inline Matrix five_point_matrix(const Queue& queue, Ordinal m, double weight) {
  const auto write = KOKKOS_LAMBDA(Index row, RowWriter & writer) {
    const Ordinal x = Ordinal(row) % m;
    if (row >= m) writer.add(row - m, weight);
    if (x > 0) writer.add(row - 1, weight);
    writer.add(row, -4 * weight);
    if (x < m - 1) writer.add(row + 1, weight);
    if (row + m < Index{m} * m) writer.add(row + m, weight);
  };
  return matrix_of(queue, "laplacian", m * m, m * m, write);
}

/// A network of at least 3 × 3 points in which no two rows are alike, and a path soon reaches any.
/// A point has links to two in its line and two in its column, at a distance that is random for
/// that line or column. Their conductances are random, from 0.5 to 1.5.
inline Matrix network_matrix(const Queue& queue, Ordinal m) {
  const auto write = KOKKOS_LAMBDA(Index row, RowWriter & writer) {
    const Index x = row % m;
    const Index y = row / m;
    const Index along = 1 + Index(scramble((2 * y + 1) * golden_step) % ((m - 1) / 2));
    const Index across = 1 + Index(scramble((2 * x + 2) * golden_step) % ((m - 1) / 2));
    const Index linked[] = {(x + along) % m + m * y, (x + m - along) % m + m * y,
                            x + m * ((y + across) % m), x + m * ((y + m - across) % m)};
    const auto conductance = [row](Index other) {
      return 0.5 + to_uniform(scramble(smaller(row, other) << 32 | larger(row, other)));
    };
    double rate = 0;
    for (const Index other : linked) rate += conductance(other);
    for (Index count = 0, last = -1; count < 5; ++count) {  // By ascending columns.
      Index next = row > last ? row : Index{m} * m;
      for (const Index other : linked) next = other > last ? smaller(next, other) : next;
      writer.add(last = next, next == row ? -rate : conductance(next));
    }
  };
  return matrix_of(queue, "network", m * m, m * m, write);
}

/// The m at which a walk on the network takes about this share of a rank's GPU, or else of its
/// memory.
inline Ordinal network_side(double share, int ranks_on_node) {
  constexpr double bytes_a_node = 220;
  const double bytes =
      share * (runs_on_host ? memory_limit_bytes(ranks_on_node) : device_memory_bytes());
  return Ordinal(std::clamp<double>(std::sqrt(bytes / bytes_a_node), 3, max_side));
}

}  // namespace fracwalk
