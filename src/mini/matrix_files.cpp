#include "mini/matrix_files.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/matrix/market_reader.hpp"
#include "fracwalk/formats/text_file.hpp"

namespace fracwalk::mini {
namespace {

HostMatrix read_matrix(const std::filesystem::path& file, bool may_be_vector) {
  const std::string text = read_text(file);
  const detail::Scanner scanner(file, text);
  if (!detail::has_market_banner(scanner)) {
    throw InputError(file, 1,
                     "has no Matrix Market banner. Add one, or run fracwalk, which reads more.");
  }
  detail::MarketReader reader(scanner);
  if (!reader.is_square() && !(may_be_vector && reader.has_vector_shape())) {
    reader.refuse_shape("the matrix must be square. Check the file's name.");
  }
  return reader.entries().matrix(scanner);
}

std::vector<double> read_lumped_mass(const std::filesystem::path& file, Ordinal rows) {
  HostMatrix matrix = read_matrix(file, /*may_be_vector=*/true);
  if (matrix.rows == 1) matrix = transposed(matrix);
  if (matrix.rows != rows) {
    throw InputError(file, 0,
                     concat("has ", matrix.rows, " rows, but the matrix has ", rows,
                            ". Export both from one mesh."));
  }
  std::vector<double> mass = row_sums(matrix);
  for (Ordinal row = 0; row < rows; ++row) {
    if (mass[row] > 0 && std::isfinite(mass[row])) continue;
    throw InputError(file, 0,
                     concat("gives row ", row + 1, " the mass ", mass[row],
                            ", but it must be positive. Export the mass of linear elements."));
  }
  return mass;
}

}  // namespace

ImportedSystem read_system(const MatrixFiles& files) {
  ImportedSystem system{read_matrix(files.matrix, /*may_be_vector=*/false), {}};
  HostMatrix& a = system.a;
  if (!files.mass.empty()) system.mass = read_lumped_mass(files.mass, a.rows);
  for (Ordinal row = 0; row < a.rows; ++row) {
    for (Offset k = a.row_start[row]; k < a.row_start[row + 1]; ++k) {
      a.value[k] = files.scale * a.value[k] / (system.mass.empty() ? 1 : system.mass[row]);
    }
  }
  normalize_rows(a);

  const std::vector<double> rates = diagonal(a);
  const std::vector<double> sizes = absolute_row_sums(a);
  for (Ordinal row = 0; row < a.rows; ++row) {
    if (!std::isfinite(sizes[row])) {
      throw InputError(files.matrix, 0, concat("row ", row + 1, " overflows. Use other units."));
    }
    if (rates[row] < 0) continue;
    throw InputError(files.matrix, 0,
                     concat("row ", row + 1, " has the diagonal entry ", rates[row],
                            ", but fracwalk-mini needs a negative diagonal. problem.scale: -1 "
                            "turns a positive one. Otherwise run fracwalk."));
  }
  return system;
}

}  // namespace fracwalk::mini
