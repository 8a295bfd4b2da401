// Kernels on a CrsMatrix. Its rows are normal: the columns ascend, and no entry repeats or is zero.
#pragma once

#include <cmath>
#include <string>

#include "fracwalk/core/queue.hpp"

namespace fracwalk {

/// A matrix as a kernel reads it. The matrix must outlive it.
struct MatrixRows {
  const Offset* start;
  const Ordinal* column;
  const double* value;

  explicit MatrixRows(const Matrix& matrix)
      : start(matrix.graph.row_map.data()),
        column(matrix.graph.entries.data()),
        value(matrix.values.data()) {}

  [[nodiscard]] KOKKOS_INLINE_FUNCTION double absolute_sum(Index row) const {
    double sum = 0;
    for (Offset k = start[row]; k < start[row + 1]; ++k) sum += std::fabs(value[k]);
    return sum;
  }

  [[nodiscard]] KOKKOS_INLINE_FUNCTION double diagonal(Index row) const {
    for (Offset k = start[row]; k < start[row + 1]; ++k) {
      if (column[k] == row) return value[k];
    }
    return 0;
  }
};

/// Takes the entries of one row. Without arrays it only counts them.
struct RowWriter {
  Ordinal* column = nullptr;
  double* value = nullptr;
  Offset count = 0;

  KOKKOS_INLINE_FUNCTION void add(Index entry_column, double entry_value) {
    if (entry_value == 0) return;
    if (column != nullptr) {
      column[count] = Ordinal(entry_column);
      value[count] = entry_value;
    }
    ++count;
  }
};

/// The matrix whose row i is what `write(i, writer)` adds.
template <class Write>
Matrix matrix_of(const Queue& queue, const std::string& label, Ordinal rows, Ordinal columns,
                 const Write& write) {
  const Array<Offset> start = queue.array_of<Offset>(
      label, Index{rows} + 1, KOKKOS_LAMBDA(Index row) {
        RowWriter counter;
        if (row < rows) write(row, counter);
        return counter.count;
      });
  const Offset entries = queue.accumulate(label, start);
  const Array<Ordinal> column = Queue::unfilled<Ordinal>(label, Index(entries));
  const Vector value = Queue::unfilled<double>(label, Index(entries));
  queue.for_each(
      label, rows, KOKKOS_LAMBDA(Index row) {
        RowWriter writer{column.data() + start(row), value.data() + start(row)};
        write(row, writer);
      });
  return {"fracwalk::" + label, rows, columns, entries, value, start, column};
}

/// What one pass tells of a matrix. Most members are the extreme over the rows. `+=` joins two.
struct RowSummary {
  bool is_ordinary = true;    ///< The rows are normal and finite, and the columns within range.
  bool has_negative = false;  ///< Off the diagonal.
  bool lacks_rate = false;    ///< A row has entries, but no negative diagonal.
  double largest_sum = 0;     ///< Of Σ_j |a_ij|.
  double fastest = 0;         ///< Of −a_ii.
  double slowest = HUGE_VAL;  ///< The least −a_ii.
  double growth = -HUGE_VAL;  ///< Of Σ_j a_ij: how fast a solution can grow.
  double excess = -HUGE_VAL;  ///< Of a_ii + Σ_{j≠i} |a_ij|: how fast a path's weight can.
  double total_rate = 0;      ///< The sum of −a_ii.

  KOKKOS_INLINE_FUNCTION RowSummary& operator+=(const RowSummary& other) {
    return *this = {is_ordinary && other.is_ordinary, has_negative || other.has_negative,
                    lacks_rate || other.lacks_rate,   larger(largest_sum, other.largest_sum),
                    larger(fastest, other.fastest),   smaller(slowest, other.slowest),
                    larger(growth, other.growth),     larger(excess, other.excess),
                    total_rate + other.total_rate};
  }
};

/// The rows need not be normal.
RowSummary summarize_rows(const Queue& queue, const Matrix& matrix);

Matrix transposed(const Queue& queue, const Matrix& matrix);

/// Node i becomes `place(i)`, and `node(place(i))` is i. The columns no longer ascend.
Matrix renumbered(const Queue& queue, const Matrix& matrix, const Array<Ordinal>& place,
                  const Array<Ordinal>& node);

/// max_i Σ_j |a_ij|.
double largest_row_sum(const Queue& queue, const Matrix& matrix);

}  // namespace fracwalk
