// Rows of a power of P for nodes that share none: many short rows, each built by one thread.
#pragma once

#include <cmath>
#include <cstdint>

#include "fracwalk/walk/tables/row_block.hpp"

namespace fracwalk {

/// The rows of P^steps for the `origins` from `first` to before `last`. It leaves off once they
/// take more than `byte_limit`.
RowBlocks build_own_rows(const Queue& queue, const StepRows& p, const Array<Ordinal>& origins,
                         std::uint32_t steps, Index first, Index last,
                         double byte_limit = HUGE_VAL);

/// About the most that building them holds for a while.
double scratch_bytes(const Queue& queue, const Matrix& a);

}  // namespace fracwalk
