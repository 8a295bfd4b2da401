// The single steps of a matrix whose rows are all narrow, as tables of one width.
#pragma once

#include <optional>

#include "fracwalk/walk/tables/leaps.hpp"

namespace fracwalk {

/// Every node gets its own row of P. Nothing where a row is wide, or where the widths differ so
/// much that a table of each row's own width takes less memory.
std::optional<Leaps> build_narrow_rows(const Queue& queue, const StepRows& p);

}  // namespace fracwalk
