// Random times. `Random::uniform()` must lie strictly between 0 and 1.
#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

#include "fracwalk/core/constants.hpp"

namespace fracwalk {

/// CUDA's own tangent keeps a table for huge angles in local memory.
KOKKOS_INLINE_FUNCTION double tan_pi(double half_turns) {
#ifdef __CUDA_ARCH__
  return sinpi(half_turns) / cospi(half_turns);
#else
  return std::tan(pi * half_turns);
#endif
}

template <class Random>
KOKKOS_INLINE_FUNCTION double exponential(Random& random) {
  return -std::log(random.uniform());
}

/// The wait Z in a state of the classic walk: Prob(Z > t) = E_α(−rate t^α).
class MittagLefflerWait {
 public:
  MittagLefflerWait() = default;
  explicit MittagLefflerWait(double alpha)
      : alpha_(alpha), sine_(std::sin(alpha * pi)), cosine_(std::cos(alpha * pi)) {}

  template <class Random>
  KOKKOS_INLINE_FUNCTION double operator()(double inverse_rate, Random& random) const {
    const double wait = exponential(random);
    if (alpha_ == 1) return wait * inverse_rate;
    const double ratio = sine_ / tan_pi(alpha_ * random.uniform()) - cosine_;
    // One power of the product: for small α its factors would overflow and underflow apart.
    return wait * std::pow(std::fabs(ratio) * inverse_rate, 1 / alpha_);
  }

 private:
  double alpha_ = 1;
  double sine_ = 0;
  double cosine_ = -1;
};

}  // namespace fracwalk
