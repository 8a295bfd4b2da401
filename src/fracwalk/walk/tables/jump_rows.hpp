// The tables of the walks that wait at each node for a time of its own.
#pragma once

#include <cmath>
#include <vector>

#include "fracwalk/walk/kernels/classic_walk.hpp"
#include "fracwalk/walk/tables/step_rows.hpp"

namespace fracwalk {

/// 1 / (rate × factor), and infinity for the cemetery.
inline Vector mean_waits(const Queue& queue, const StepRows& jumps, double factor) {
  return queue.array_of<double>(
      "jumps::mean_wait", Index{jumps.size} + 1, KOKKOS_LAMBDA(Index node) {
        return node < jumps.size ? 1 / (jumps.rate_of(node) * factor) : HUGE_VAL;
      });
}

/// From one order for all nodes, or from one for each and for the cemetery.
inline Array<WaitOrder> wait_orders(const std::vector<double>& alphas) {
  if (alphas == std::vector{1.0}) return {};
  std::vector<WaitOrder> orders;
  orders.reserve(alphas.size());
  for (const double alpha : alphas) orders.push_back({alpha, 1 / alpha});
  return to_device("fracwalk::waits", orders);
}

inline void add_classic_rows(const Queue& queue, const StepRows& jumps, ClassicWalk& walk) {
  const Vector gain = walk.gain = queue.array_of<double>(
      "classic::gain", jumps.size, KOKKOS_LAMBDA(Index row) { return jumps.absolute_sum(row); });
  const Matrix rows = matrix_of(
      queue, "classic::jumps", jumps.size, jumps.size,
      KOKKOS_LAMBDA(Index row, RowWriter & writer) {
        double sum = 0;
        jumps.for_each_entry(row, [&](Ordinal column, double value) {
          writer.keep(column, std::copysign(sum / gain(row), value));
          sum += std::fabs(value);
        });
        // The jump from a node without neighbours leaves a path no weight, which ends it.
        if (sum == 0) writer.keep(row, 0);
      });
  walk.row_start = rows.graph.row_map;
  walk.column = rows.graph.entries;
  walk.chance_before = rows.values;
}

}  // namespace fracwalk
