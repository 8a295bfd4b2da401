#pragma once

#include <Kokkos_Macros.hpp>
#include <cstdint>

namespace fracwalk {

/// A signed 128-bit integer, in portable form because device compilers differ on `__int128`.
/// Sums of these are exact, so they do not depend on the order of their terms.
struct WideInteger {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  KOKKOS_INLINE_FUNCTION static WideInteger of(std::int64_t value) {
    return {std::uint64_t(value), value < 0 ? ~std::uint64_t{0} : 0};
  }

  /// For devices and for vector instructions, which have no 128-bit product.
  KOKKOS_FORCEINLINE_FUNCTION static WideInteger product_by_halves(std::uint64_t a,
                                                                   std::uint64_t b) {
    constexpr std::uint64_t half = 0xffffffff;
    const std::uint64_t middle = (a >> 32) * (b & half) + ((a & half) * (b & half) >> 32);
    const std::uint64_t other = (a & half) * (b >> 32) + (middle & half);
    return {a * b, (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32)};
  }

  KOKKOS_FORCEINLINE_FUNCTION static WideInteger unsigned_product(std::uint64_t a,
                                                                  std::uint64_t b) {
#if defined(__CUDA_ARCH__)
    return {a * b, __umul64hi(a, b)};
#elif defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
    return product_by_halves(a, b);
#else
    // Where both halves come from one 128-bit product, GCC passes them through the stack.
    return {a * b, std::uint64_t(__uint128_t{a} * b >> 64)};
#endif
  }

  KOKKOS_INLINE_FUNCTION static WideInteger product(std::int64_t left, std::int64_t right) {
    WideInteger whole = unsigned_product(left, right);
    whole.high -= std::uint64_t(left < 0 ? right : 0) + std::uint64_t(right < 0 ? left : 0);
    return whole;
  }

  KOKKOS_INLINE_FUNCTION WideInteger& operator+=(const WideInteger& other) {
    const std::uint64_t sum = low + other.low;
    high += other.high + (sum < low ? 1 : 0);
    low = sum;
    return *this;
  }

  [[nodiscard]] long double value() const {
    // Splitting at the sign bit of `low` keeps small negative numbers exact.
    const auto upper = std::int64_t(high + (low >> 63));
    return static_cast<long double>(upper) * 0x1p64L + static_cast<long double>(std::int64_t(low));
  }
};

}  // namespace fracwalk
