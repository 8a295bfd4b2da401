// Random times, from uniform numbers that lie strictly between 0 and 1.
#pragma once

#include "fracwalk/core/lanes.hpp"
#include "fracwalk/special/elementary.hpp"

namespace fracwalk {

/// −ln U, which is exponential with the mean 1.
KOKKOS_FORCEINLINE_FUNCTION double exponential(double uniform) {
  return -0.6931471805599453 * elementary::log2(uniform);
}

/// The paper's wait Z at a node, for which Prob(Z > t) = E_α(−rate t^α):
///
///     Z = −ln U · (sin(απ(1 − V)) / sin(απV) / rate)^(1/α).
template <int width>
struct MittagLefflerWaits {
  PerLane<double, width> u;
  PerLane<double, width> v;
  PerLane<double, width> alpha;
  PerLane<double, width> inverse_alpha;
  PerLane<double, width> inverse_rate;

  /// Adds each lane's wait to its clock.
  KOKKOS_FORCEINLINE_FUNCTION void add_to(const Lanes<width>& lanes,
                                          PerLane<double, width>& clock) {
    // One power of the product: for small α its factors would overflow and underflow apart.
    PerLane<double, width> base;
    lanes.compute([&](std::size_t k) {
      const double before = alpha[k] * v[k];
      const double after = alpha[k] * (1 - v[k]);
      const double rest = 1 - alpha[k];
      base[k] = elementary::sin_pi(after, rest + before) /
                elementary::sin_pi(before, rest + after) * inverse_rate[k];
    });
    PerLane<double, width> exponent;
    lanes.compute(
        [&](std::size_t k) { exponent[k] = elementary::log2(base[k]) * inverse_alpha[k]; });
    PerLane<double, width> power;
    lanes.compute([&](std::size_t k) { power[k] = elementary::exp2(exponent[k]); });
    lanes.compute([&](std::size_t k) { clock[k] += exponential(u[k]) * power[k]; });
  }
};

/// The operational time S at t = 1, for which E[exp(−xS)] = E_α(−x), for α < 1. At the time t it is
/// t^α S.
KOKKOS_FORCEINLINE_FUNCTION double operational_time(double alpha, double u, double v) {
  const double rest = 1 - alpha;
  const double sine = elementary::sin_pi(alpha * v, rest + alpha * (1 - v));
  const double base = exponential(u) * sine / elementary::sin_pi(rest * v, alpha + rest * (1 - v));
  return elementary::exp2(rest * elementary::log2(base)) * elementary::sin_pi(v, 1 - v) / sine;
}

}  // namespace fracwalk
