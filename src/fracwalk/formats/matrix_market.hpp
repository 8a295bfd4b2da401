// Matrices in Matrix Market files, and in the two forms that people have in their place.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "fracwalk/core/host_matrix.hpp"
#include "fracwalk/formats/solution.hpp"

namespace fracwalk {

/// A square matrix, with both triangles, repeated entries added up and zeros dropped. A file with
/// no banner is read as Harwell-Boeing, or else as lines of `row column value`.
HostMatrix read_matrix_market(const std::filesystem::path& file);

/// The first line that gives the entry, or 0 if none does. For messages: it reads the file again.
std::int64_t line_of_entry(const std::filesystem::path& file, Ordinal row, Ordinal column);

/// Writes a `coordinate` file of every stored entry, zeros included.
void write_matrix_market(const std::filesystem::path& file, const HostMatrix& matrix);

/// Writes an `array` file. `values` holds one column of `rows` values after another.
void write_matrix_market(const std::filesystem::path& file, std::size_t rows,
                         const std::vector<double>& values);

/// The same with a column for each time.
void write_matrix_market(const std::filesystem::path& file, const Solution& solution);

}  // namespace fracwalk
