// The system's matrix while it is assembled.
#pragma once

#include <vector>

#include "fracwalk/problem/arrays/host_array.hpp"

namespace fracwalk {

/// The arrays of a square matrix, for threads to fill in place. Only the last `start` is set.
struct MatrixArrays {
  MatrixArrays(Ordinal rows, Offset entries);

  [[nodiscard]] Matrix matrix() const { return matrix(Ordinal(start.size() - 1)); }
  /// As some rows of a larger matrix.
  [[nodiscard]] Matrix matrix(Ordinal columns) const;

  HostArray<Offset> start;
  HostArray<Ordinal> column;
  HostArray<double> value;
};

/// The square matrix with the rows of one block after those of another. Each of their arrays is
/// freed as soon as it is copied.
Matrix stacked(std::vector<HostMatrix> blocks);

/// What the leanest run holds: the matrix, a few vectors, and a walk's work beside them.
double least_run_bytes(double rows, double entries);

}  // namespace fracwalk
