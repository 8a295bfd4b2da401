#pragma once

#include <Kokkos_Macros.hpp>
#include <cstdint>
#include <cstring>

namespace fracwalk {

/// 2⁶⁴ over the golden ratio. Its multiples spread more evenly than any others.
inline constexpr std::uint64_t golden_step = 0x9e3779b97f4a7c15;

/// One-to-one, and each bit of the result depends on every bit of the word.
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t scramble(std::uint64_t word) {
  word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
  word = (word ^ word >> 27) * 0x94d049bb133111eb;
  return word ^ word >> 31;
}

/// Maps random bits to a number strictly between 0 and 1.
KOKKOS_FORCEINLINE_FUNCTION double to_uniform(std::uint64_t bits) {
  bits = bits >> 12 | 0x3ff0000000000000;
  double from_one_to_two = 0;
  memcpy(&from_one_to_two, &bits, sizeof bits);
  return from_one_to_two - (1 - 0x1p-53);
}

}  // namespace fracwalk
