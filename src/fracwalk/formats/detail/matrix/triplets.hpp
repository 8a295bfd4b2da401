// Lines of `row column value` with no banner, as MATLAB, Octave, COMSOL and spreadsheets write.
#pragma once

#include "fracwalk/formats/detail/matrix/stored_entries.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"

namespace fracwalk::detail {

/// Whether the first numbers are two indices and a value, under no heading that says otherwise.
bool starts_with_triplet(Scanner scanner);

/// The matrix is square, and as large as its highest index. Indices count from 0 if one is 0.
StoredEntries read_triplets(Scanner scanner);

}  // namespace fracwalk::detail
