#pragma once

#include <cstddef>
#include <cstdint>

namespace fracwalk {

using Ordinal = std::int32_t;  ///< A row or column, counted from 0.
using Offset = std::size_t;    ///< A position among a matrix's entries.

}  // namespace fracwalk
