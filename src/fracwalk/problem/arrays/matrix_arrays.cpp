#include "fracwalk/problem/arrays/matrix_arrays.hpp"

namespace fracwalk {
namespace {

/// Moves `values` to `place`, and returns their end there.
template <class T>
T* move_to(T* place, std::vector<T>& values, T shift = {}) {
  const std::vector<T> taken = std::move(values);
  for_pieces(taken.size(), [&](Offset first, Offset last) {
    // Adding a zero would change a −0.
    for (Offset k = first; k < last; ++k) place[k] = shift == T{} ? taken[k] : taken[k] + shift;
  });
  return place + taken.size();
}

}  // namespace

MatrixArrays::MatrixArrays(Ordinal rows, Offset entries)
    : start(unfilled_on_host<Offset>("a::row_map", Offset(rows) + 1)),
      column(unfilled_on_host<Ordinal>("a::columns", entries)),
      value(unfilled_on_host<double>("a::values", entries)) {
  start(rows) = entries;
}

Matrix MatrixArrays::matrix(Ordinal columns) const {
  const auto rows = Ordinal(start.size() - 1);
  return {
      "fracwalk::problem::a", rows, columns, value.size(), for_kernels(value), for_kernels(start),
      for_kernels(column)};
}

Matrix stacked(std::vector<HostMatrix> blocks) {
  Ordinal rows = 0;
  Offset entries = 0;
  for (HostMatrix& block : blocks) {
    block.row_start.pop_back();
    rows += Ordinal(block.row_start.size());
    entries += block.value.size();
  }
  const MatrixArrays whole(rows, entries);  // Its pages take no room until they are written.
  Offset* start = whole.start.data();
  Offset done = 0;
  for (HostMatrix& block : blocks) {
    start = move_to(start, block.row_start, done);
    move_to(whole.column.data() + done, block.column);
    done = move_to(whole.value.data() + done, block.value) - whole.value.data();
  }
  return whole.matrix();
}

double least_run_bytes(double rows, double entries) {
  const double matrix = sizeof(Offset) * rows + (sizeof(Ordinal) + sizeof(double)) * entries;
  return 1.8 * matrix + 2 * sizeof(double) * rows;
}

}  // namespace fracwalk
