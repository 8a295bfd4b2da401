#include "fracwalk/problem/matrix/laplacian.hpp"

#include <cmath>

#include "fracwalk/core/memory.hpp"
#include "fracwalk/problem/arrays/matrix_arrays.hpp"
#include "fracwalk/problem/formula/checks.hpp"

namespace fracwalk {
namespace {

constexpr std::int64_t max_m = 46340;  // m² must be an Ordinal

double stencil_weight(const LaplacianSpec& spec) {
  const double inverse_spacing = double(spec.m) / (2 * spec.half_width);
  return inverse_spacing * inverse_spacing;
}

void check(const LaplacianSpec& spec) {
  if (spec.m < 1)
    throw SettingError("problem.m", concat("is ", spec.m, ", but must be 1 or more."));
  const double rows = double(spec.m) * double(spec.m);
  require_memory(least_run_bytes(rows, 5 * rows), "problem.m", "Use a smaller m.");
  if (spec.m > max_m) {
    throw SettingError("problem.m", concat("is ", spec.m, ", but must be at most ", max_m, "."));
  }
  require_positive(spec.half_width, "problem.half_width");
  const double weight = stencil_weight(spec);
  if (!std::isnormal(weight) || !std::isfinite(8 * weight)) {
    throw SettingError("problem.half_width", concat("is ", spec.half_width,
                                                    ", which puts the matrix beyond the range of ",
                                                    "double precision. Use other units."));
  }
}

Matrix five_point_stencil(Ordinal m, double weight) {
  const Ordinal rows = m * m;
  const auto for_entries = [=](Ordinal row, const auto& visit) {
    if (row >= m) visit(row - m, weight);
    if (row % m > 0) visit(row - 1, weight);
    visit(row, -4 * weight);
    if (row % m < m - 1) visit(row + 1, weight);
    if (row < rows - m) visit(row + m, weight);
  };
  const PieceOffsets offsets = piece_offsets(rows, [&](Ordinal row) {
    int entries = 0;
    for_entries(row, [&](Ordinal, double) { ++entries; });
    return entries;
  });
  const MatrixArrays a(rows, offsets.total);
  for_pieces(rows, [&](Ordinal first, Ordinal last) {
    Offset k = offsets.from.at(first);
    for (Ordinal row = first; row < last; ++row) {
      a.start(row) = k;
      for_entries(row, [&](Ordinal column, double value) {
        a.column(k) = column;
        a.value(k++) = value;
      });
    }
  });
  return a.matrix();
}

Nodes grid_nodes(Ordinal m, double spacing) {
  std::vector<double> along(m);
  for (Ordinal i = 0; i < m; ++i) along[i] = spacing * (i - (m - 1) / 2.0);
  return Nodes(Nodes::Axes{along, along, {0.0}});
}

}  // namespace

Discretization discretize(const LaplacianSpec& spec) {
  check(spec);
  const auto m = Ordinal(spec.m);
  const double spacing = 2 * spec.half_width / m;
  Discretization grid;
  grid.a = five_point_stencil(m, stencil_weight(spec));
  grid.grid_cell_area = spacing * spacing;
  grid.nodes = grid_nodes(m, spacing);
  const double half = spec.half_width;
  grid.lattice = Lattice{2, {m, m, 1}, {-half, -half, 0}, {2 * half, 2 * half, 0}};
  grid.centre = (m - 1) / 2 * (m + 1);
  return grid;
}

}  // namespace fracwalk
