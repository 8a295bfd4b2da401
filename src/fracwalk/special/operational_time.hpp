#pragma once

#include "fracwalk/special/samplers.hpp"

namespace fracwalk {

/// CUDA's own sine keeps a table for huge angles in local memory.
KOKKOS_INLINE_FUNCTION double sin_pi(double half_turns) {
#ifdef __CUDA_ARCH__
  return sinpi(half_turns);
#else
  return std::sin(pi * half_turns);
#endif
}

/// The operational time S at t = 1, for which E[exp(−xS)] = E_α(−x). At time t it is t^α S.
class OperationalTime {
 public:
  explicit OperationalTime(double alpha) : alpha_(alpha) {}

  template <class Random>
  KOKKOS_INLINE_FUNCTION double operator()(Random& random) const {
    if (alpha_ == 1) return 1;
    const double angle = random.uniform();
    const double sine = sin_pi(alpha_ * angle);
    const double ratio = exponential(random) * sine / sin_pi((1 - alpha_) * angle);
    return std::pow(ratio, 1 - alpha_) * sin_pi(angle) / sine;
  }

 private:
  double alpha_;
};

}  // namespace fracwalk
