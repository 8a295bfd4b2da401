// Harwell-Boeing files and their successor, Rutherford-Boeing: columns in Fortran's fixed fields.
#pragma once

#include "fracwalk/formats/detail/matrix/stored_entries.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"

namespace fracwalk::detail {

bool is_harwell_boeing(Scanner scanner);

/// Takes an assembled square matrix that is not complex. Right-hand sides are passed over.
StoredEntries read_harwell_boeing(Scanner scanner);

}  // namespace fracwalk::detail
