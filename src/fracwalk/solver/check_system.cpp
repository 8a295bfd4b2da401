#include "fracwalk/solver/check_system.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

void check_vector(const std::vector<double>& vector, const char* name, Ordinal rows) {
  if (vector.size() != std::size_t(rows)) {
    throw InputError(concat("the ", name, " has ", vector.size(), " values, but the matrix has ",
                            rows, " rows."));
  }
  if (!std::all_of(vector.begin(), vector.end(),
                   [](double value) { return std::isfinite(value); })) {
    throw InputError(concat("the ", name, " holds a value that is not finite."));
  }
}

void check_matrix(const HostMatrix& a) {
  if (a.rows != a.columns || a.rows == 0) {
    throw InputError(
        concat("the matrix is ", a.rows, " by ", a.columns, ", but must be square and not empty."));
  }
  std::vector<bool> column_is_used(a.columns);
  for (const Ordinal column : a.column) {
    if (column < 0 || column >= a.columns) {
      throw InputError(
          concat("the matrix has an entry in column ", column, ". Columns count from 0."));
    }
    column_is_used[column] = true;
  }
  const std::vector<double> sums = absolute_row_sums(a);
  const std::vector<double> own = diagonal(a);
  for (Ordinal i = 0; i < a.rows; ++i) {
    if (!std::isfinite(sums[i])) {
      throw InputError(concat("the matrix's row ", i + 1,
                              ", counted from 1, is not finite or overflows. Rescale it."));
    }
    if (own[i] > 0 || (own[i] == 0 && sums[i] > 0 && column_is_used[i])) {
      throw InputError(concat("the matrix's diagonal entry in row ", i + 1, ", counted from 1, is ",
                              own[i],
                              ", but must be negative unless its row or column is all zero. "
                              "Negate a positive stiffness matrix."));
    }
  }
}

/// Whether the matrix is certain to pass `check_matrix`, and needs no tidying.
bool is_ordinary(const Queue& queue, const Matrix& a) {
  if (a.numRows() != a.numCols() || a.numRows() == 0 || !has_normal_rows(queue, a)) return false;
  const MatrixRows rows(a);
  const auto is_odd = KOKKOS_LAMBDA(Index row) {
    return !(rows.diagonal(row) < 0 && rows.absolute_sum(row) < 1e308);
  };
  return queue.max_of("matrix::check_diagonal", a.numRows(), is_odd) == 0;
}

}  // namespace

HostSystem host_copy(const System& system) {
  return {to_host(system.a), to_host(system.initial), to_host(system.source), to_host(system.mass)};
}

System checked_system(const Queue& queue, const System& system, const Options& options) {
  System checked = system;
  if (!is_ordinary(queue, system.a)) {
    const HostMatrix tidied = to_host(system.a);
    check_matrix(tidied);
    checked.a = to_device("fracwalk::matrix", tidied);
  }
  const Ordinal rows = checked.a.numRows();
  const std::vector<double> masses = to_host(system.mass);
  check_vector(to_host(system.initial), "initial vector", rows);
  if (system.source.size() > 0) check_vector(to_host(system.source), "source", rows);
  if (!masses.empty()) check_vector(masses, "mass", rows);
  if (std::any_of(masses.begin(), masses.end(), [](double mass) { return mass <= 0; })) {
    throw InputError("the mass holds a value that is not positive.");
  }
  for (const Ordinal entry : options.entries) {
    if (entry < 0 || entry >= rows) {
      throw SettingError("run.entries",
                         concat("holds row ", entry, ", but rows run from 0 to ", rows - 1, "."));
    }
  }
  return checked;
}

}  // namespace fracwalk
