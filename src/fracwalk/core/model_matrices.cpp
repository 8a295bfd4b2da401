#include "fracwalk/core/model_matrices.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/matrix_rows.hpp"
#include "fracwalk/core/random.hpp"

namespace fracwalk {
namespace {

double walk_memory_bytes(int ranks_on_node) {
  return runs_on_host ? memory_limit_bytes(ranks_on_node) : device_memory_bytes();
}

}  // namespace

Matrix five_point_matrix(const Queue& queue, Ordinal m, double weight) {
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

Matrix network_matrix(const Queue& queue, Ordinal m) {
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

Ordinal network_side(double share, int ranks_on_node) {
  constexpr double bytes_a_node = 220;
  const double nodes = share * walk_memory_bytes(ranks_on_node) / bytes_a_node;
  return Ordinal(std::clamp<double>(std::sqrt(nodes), 3, max_side));
}

bool network_fits(Ordinal m, int ranks_on_node) {
  constexpr double least_bytes_a_node = 150;
  return least_bytes_a_node * m * m <= walk_memory_bytes(ranks_on_node);
}

}  // namespace fracwalk
