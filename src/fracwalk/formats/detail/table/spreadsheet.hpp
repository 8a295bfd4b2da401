#pragma once

#include "fracwalk/formats/detail/text/scanner.hpp"
#include "fracwalk/formats/vector_file.hpp"

namespace fracwalk::detail {

/// Reads a lone column of numbers, or a table with headings, such as a solution CSV.
FileVector read_spreadsheet(Scanner scanner);

}  // namespace fracwalk::detail
