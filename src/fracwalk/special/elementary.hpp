// The elementary functions of the random times. They take only + − × ÷ and operations on bits, so
// every CPU and GPU gives the same result, and a loop over them becomes vector instructions. Each
// polynomial interpolates its function at Chebyshev's points, and is summed by Estrin's scheme,
// whose chains are short. tests/special/accuracy_test.py holds them to the stated errors.
#pragma once

#include <Kokkos_Macros.hpp>
#include <cstdint>
#include <cstring>

namespace fracwalk::elementary {

KOKKOS_FORCEINLINE_FUNCTION std::uint64_t bits_of(double number) {
  std::uint64_t bits = 0;
  memcpy(&bits, &number, sizeof bits);
  return bits;
}

KOKKOS_FORCEINLINE_FUNCTION double from_bits(std::uint64_t bits) {
  double number = 0;
  memcpy(&number, &bits, sizeof bits);
  return number;
}

/// Its relative error is below 6e-16 for any positive normal number. Smaller numbers give about
/// −1023, and infinity gives 1024.
KOKKOS_FORCEINLINE_FUNCTION double log2(double x) {
  // x = 2^e m, with m from √½ to √2.
  constexpr std::uint64_t root_of_half = 0x3fe6a09e667f3bcd;
  const std::uint64_t shifted = bits_of(x) + (0x3ff0000000000000 - root_of_half);
  const double e = from_bits(shifted >> 52 | 0x4330000000000000) - (0x1p52 + 1023);
  const double m = from_bits((shifted & 0x000fffffffffffff) + root_of_half);

  // log₂ m = 2 artanh(s) / ln 2.
  const double s = (m - 1) / (m + 1);
  const double z = s * s;
  const double z2 = z * z;
  const double low = 0.9617966939243345 + 0.5770780172463286 * z;
  const double middle = 0.4121984020482752 + 0.32061638813224547 * z;
  const double high = 0.2614442493522915 + 0.2429160853987535 * z;
  return e + s * (2.885390081777927 + z * (low + z2 * (middle + z2 * high)));
}

/// `exp2` stays at 2^±950 beyond this, so that its product with a random time is a normal number.
inline constexpr double largest_exponent = 950;

/// Its relative error is below 5e-16.
KOKKOS_FORCEINLINE_FUNCTION double exp2(double x) {
  x = x < largest_exponent ? x : largest_exponent;
  x = x > -largest_exponent ? x : -largest_exponent;
  // x = n + r. The sum rounds x to the whole number n, and holds that in its last bits.
  const double rounded = x + 0x1.8p52;
  const double r = x - (rounded - 0x1.8p52);

  const double r2 = r * r;
  const double r4 = r2 * r2;
  const double low = (0.69314718055995 + 0.24022650695910097 * r) +
                     r2 * (0.05550410866444772 + 0.009618129107606888 * r);
  const double middle = (1.3333558230164974e-3 + 1.540353044173605e-4 * r) +
                        r2 * (1.5252657260200837e-5 + 1.321544258792169e-6 * r);
  const double high = 1.0208690299958306e-7 + 7.072585949269223e-9 * r;
  const double power = 1 + r * (low + r4 * (middle + r4 * high));
  return from_bits(bits_of(power) + (bits_of(rounded) << 52));
}

/// sin(πx), given x and 1 − x, which are not negative. The caller can mostly find 1 − x without
/// cancellation, and then the relative error is below 6e-16 at both ends.
KOKKOS_FORCEINLINE_FUNCTION double sin_pi(double x, double complement) {
  x = x < complement ? x : complement;
  const double z = x * x;
  const double z2 = z * z;
  const double low = (-5.1677127800497855 + 2.5501640398618677 * z) +
                     z2 * (-0.599264528825224 + 0.08214587881631043 * z);
  const double high =
      (-7.3703643265304155e-3 + 4.659870158043378e-4 * z) - 2.113362735205297e-5 * z2;
  return x * (3.1415926535897927 + z * (low + z2 * z2 * high));
}

}  // namespace fracwalk::elementary
