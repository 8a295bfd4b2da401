// Scores are added up as integers, so that no sum depends on its order.
#pragma once

#include <Kokkos_Macros.hpp>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "fracwalk/core/wide_integer.hpp"

namespace fracwalk {

/// Each time has a cell for each output and a spare one. For the full vector it also has one for
/// each range of outputs, and one for all of them together. Saved states have this layout.
struct TallyLayout {
  std::size_t times = 0;
  std::size_t outputs = 0;
  std::size_t ranges = 0;
  std::uint32_t walks_a_path = 1;  ///< The number of entries, or 1 for the full vector.

  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::size_t cells_a_time() const {
    return outputs + ranges + 2;
  }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::size_t cells() const { return times * cells_a_time(); }

  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::size_t cell(std::size_t time,
                                                        std::size_t output) const {
    return time * cells_a_time() + output;
  }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::size_t alarm_cell() const { return outputs; }
  /// Range number `ranges` is all the outputs.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::size_t range_cell(std::size_t time,
                                                              std::size_t range) const {
    return cell(time, outputs + 1 + range);
  }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::size_t range_start(std::size_t range) const {
    return (range * outputs + ranges - 1) / ranges;
  }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::size_t range_of(std::size_t output) const {
    return output * ranges / outputs;
  }
};

/// Sums over the batches of one cell's totals.
struct Moments {
  WideInteger sum;
  WideInteger squares;
  WideInteger times_size;

  KOKKOS_INLINE_FUNCTION void add_batch(std::int64_t total, std::uint32_t paths) {
    sum += WideInteger::of(total);
    squares += WideInteger::product(total, total);
    times_size += WideInteger::product(total, paths);
  }

  KOKKOS_INLINE_FUNCTION Moments& operator+=(const Moments& other) {
    sum += other.sum;
    squares += other.squares;
    times_size += other.times_size;
    return *this;
  }
};

/// What walking some paths cost, and whether it went wrong.
struct WalkCounts {
  std::uint64_t steps = 0;
  std::uint64_t look_ups = 0;
  /// Batches whose scores could have overflowed, and paths that never ended.
  std::uint64_t faults = 0;

  KOKKOS_INLINE_FUNCTION WalkCounts& operator+=(const WalkCounts& other) {
    steps += other.steps;
    look_ups += other.look_ups;
    faults += other.faults;
    return *this;
  }
};

/// The cells of one batch. Unsigned, so that an overflow wraps.
using Slab = std::uint64_t*;

/// Scores of ordinary weight cannot overflow a batch. Those of heavier paths could, so their
/// magnitudes are added up in the slab's alarm cell, in units of 2³².
inline constexpr double ordinary_weight = 256;
inline constexpr std::uint64_t alarm_level = 1 << 30;

/// The nearest integer, for magnitudes below 2⁵¹. It takes two additions on any device.
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t to_fixed_point(double amount) {
  amount += 0x1.8p52;
  std::uint64_t bits = 0;
  memcpy(&bits, &amount, sizeof bits);
  return bits - 0x4338000000000000;
}

}  // namespace fracwalk
