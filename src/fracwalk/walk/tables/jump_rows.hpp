// The tables of the walks that wait at each node for a time of its own.
#pragma once

#include <cmath>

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

/// `horizon` is t^α.
inline void add_classic_rows(const Queue& queue, const StepRows& jumps, double horizon,
                             ClassicWalk& walk) {
  const Matrix rows = matrix_of(
      queue, "classic::jumps", jumps.size, jumps.size,
      KOKKOS_LAMBDA(Index row, RowWriter & writer) {
        const double whole = jumps.absolute_sum(row);
        double sum = 0;
        jumps.for_each_entry(row, [&](Ordinal column, double value) {
          writer.add(column, std::copysign((sum += std::fabs(value)) / whole, value));
        });
      });
  walk.inverse_rate = mean_waits(queue, jumps, horizon);
  walk.gain = queue.array_of<double>(
      "classic::gain", jumps.size, KOKKOS_LAMBDA(Index row) { return jumps.absolute_sum(row); });
  walk.row_start = rows.graph.row_map;
  walk.column = rows.graph.entries;
  walk.cumulative = rows.values;
}

}  // namespace fracwalk
