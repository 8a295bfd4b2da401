#include "fracwalk/core/device_matrix.hpp"

#include "fracwalk/core/kernels_versions.hpp"

namespace fracwalk {
namespace {

Matrix sorted(const Queue& queue, const Matrix& matrix) {
  if (!has_normal_rows(queue, matrix)) kernels::sort_crs_matrix(matrix);
  Kokkos::fence();
  return matrix;
}

}  // namespace

bool has_normal_rows(const Queue& queue, const Matrix& matrix) {
  const MatrixRows rows(matrix);
  const Ordinal columns = matrix.numCols();
  const auto is_faulty = KOKKOS_LAMBDA(Index row) {
    Ordinal last = -1;
    for (Offset k = rows.start[row]; k < rows.start[row + 1]; last = rows.column[k++]) {
      if (rows.column[k] <= last || rows.value[k] == 0) return true;
    }
    return last >= columns;
  };
  return queue.max_of("matrix::check_rows", matrix.numRows(), is_faulty) == 0;
}

Matrix transposed(const Queue& queue, const Matrix& matrix) {
  return sorted(queue, kernels::transpose_matrix(matrix));
}

Matrix renumbered(const Queue& queue, const Matrix& matrix, const Array<Ordinal>& place,
                  const Array<Ordinal>& node) {
  const MatrixRows rows(matrix);
  const auto write = KOKKOS_LAMBDA(Index row, RowWriter & writer) {
    for (Offset k = rows.start[node(row)]; k < rows.start[node(row) + 1]; ++k) {
      writer.add(place(rows.column[k]), rows.value[k]);
    }
  };
  return sorted(queue,
                matrix_of(queue, "matrix::renumber", matrix.numRows(), matrix.numCols(), write));
}

double largest_row_sum(const Queue& queue, const Matrix& matrix) {
  const MatrixRows rows(matrix);
  return queue.max_of(
      "matrix::row_sums", matrix.numRows(),
      KOKKOS_LAMBDA(Index row) { return rows.absolute_sum(row); });
}

Matrix step_matrix(const Queue& queue, const Matrix& a, const Vector& rates, double negligible) {
  const MatrixRows rows(a);
  const auto write = KOKKOS_LAMBDA(Index row, RowWriter & writer) {
    const auto add = [&](Index column, double value) {
      if (std::fabs(value) >= negligible) writer.add(column, value);
    };
    Offset k = rows.start[row];
    const Offset end = rates(row) > 0 ? rows.start[row + 1] : k;
    for (; k < end && rows.column[k] < row; ++k) add(rows.column[k], rows.value[k] / rates(row));
    add(row, k < end && rows.column[k] == row ? 1 + rows.value[k++] / rates(row) : 1);
    for (; k < end; ++k) add(rows.column[k], rows.value[k] / rates(row));
  };
  return matrix_of(queue, "matrix::step", a.numRows(), a.numCols(), write);
}

}  // namespace fracwalk
