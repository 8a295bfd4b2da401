// Chosen rows of a power of a matrix, as alias tables.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "fracwalk/walk/kernels/leap_table.hpp"

namespace fracwalk {

/// The most that is dropped from a row of a power above the first.
inline constexpr double leap_tolerance = 0x1p-32;

struct PowerRow {
  AliasTable likely;
  AliasTable rare;
  double gain;
  float work;           ///< To build it, in multiplications.
  std::uint32_t reach;  ///< It depends on the rows of nodes that are fewer hops away.
  bool has_negative;

  [[nodiscard]] KOKKOS_INLINE_FUNCTION bool is_split() const { return rare.slots != likely.slots; }
};

/// The memory that AliasTables point into.
using SlotPools = std::vector<Array<Slot>>;

struct PowerRows {
  Array<PowerRow> rows;
  SlotPools pools;
  double slots = 0;

  [[nodiscard]] double bytes() const {
    return slots * sizeof(Slot) + 2 * sizeof(AliasTable) * double(rows.size());
  }
};

/// The rows `origins` of matrix^steps. Nothing where they would take more than `byte_limit`.
std::optional<PowerRows> build_power_rows(
    const Queue& queue, const Matrix& matrix, const Array<Ordinal>& origins, std::uint32_t steps,
    double byte_limit = std::numeric_limits<double>::infinity());

}  // namespace fracwalk
