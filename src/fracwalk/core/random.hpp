// Random numbers that depend on the seed and the path alone, never on who walks it or when.
#pragma once

#include <cstring>

#include "fracwalk/core/wide_integer.hpp"

#define R123_CUDA_DEVICE KOKKOS_FUNCTION
#define R123_USE_SSE 0
#include <Random123/philox.h>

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

/// SplitMix64 (Steele, Lea and Flood). Its state is one word, so each path can carry its own.
struct Random {
  std::uint64_t state;

  KOKKOS_FORCEINLINE_FUNCTION std::uint64_t bits() { return scramble(state += golden_step); }
  KOKKOS_FORCEINLINE_FUNCTION double uniform() { return to_uniform(bits()); }

  KOKKOS_FORCEINLINE_FUNCTION void skip(std::uint32_t draws) { state += draws * golden_step; }

  /// Bits for this place in the stream, by Wang Yi's wyrand, which is cheaper than `scramble`.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION std::uint64_t bits_here(bool in_vectors = false) const {
    const std::uint64_t other = state ^ 0xe7037ed1a0b428db;
    const WideInteger product = in_vectors ? WideInteger::product_by_halves(state, other)
                                           : WideInteger::unsigned_product(state, other);
    return product.low ^ product.high;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Random before(std::uint32_t draws) const {
    return {state - draws * golden_step};
  }
};

/// The randomness of one batch, entry and term, from Philox4x32-10.
class BatchKey {
 public:
  KOKKOS_INLINE_FUNCTION BatchKey(std::uint64_t seed, std::uint64_t batch, std::uint32_t entry,
                                  std::uint32_t term) {
    const philox4x32_key_t key = {{std::uint32_t(seed), std::uint32_t(seed >> 32)}};
    const philox4x32_ctr_t place = {
        {std::uint32_t(batch), std::uint32_t(batch >> 32), term, entry}};
    const philox4x32_ctr_t bits = philox4x32_R(10, place, key);
    streams_ = std::uint64_t{bits.v[0]} << 32 | bits.v[1];
    strata_ = std::uint64_t{bits.v[2]} << 32 | bits.v[3];
  }

  /// The streams of a batch's 2²² paths lie at least 2⁴⁰ draws apart.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Random stream(std::uint32_t path) const {
    return {streams_ + path * 0x6a09e667f3bcc909U};
  }

  /// Systematic sampling: a batch's paths sit at evenly spaced quantiles, from a random offset.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double quantile(std::uint32_t path,
                                                            std::uint32_t paths) const {
    return (path + to_uniform(scramble(strata_))) / paths;
  }

  /// Uniform for each path, and over a batch far more even than independent draws.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION std::uint64_t even_bits(std::uint32_t path) const {
    return strata_ + path * golden_step;
  }

 private:
  std::uint64_t streams_;
  std::uint64_t strata_;
};

}  // namespace fracwalk
