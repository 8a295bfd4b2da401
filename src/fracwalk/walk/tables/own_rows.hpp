// Rows of a power of P for nodes that share none: many short rows, each built by one thread.
#pragma once

#include <cmath>
#include <cstdint>

#include "fracwalk/walk/tables/row_block.hpp"

namespace fracwalk {

/// Collective. The rows `origins` of P^steps. It leaves off once they take more than `byte_limit`.
RowBlocks build_own_rows(const Queue& queue, const Sharing& sharing, const StepRows& p,
                         const Array<Ordinal>& origins, std::uint32_t steps,
                         double byte_limit = HUGE_VAL);

}  // namespace fracwalk
