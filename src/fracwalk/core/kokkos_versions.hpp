// What differs between the supported versions of Kokkos.
#pragma once

#include <Kokkos_Macros.hpp>

namespace fracwalk {

inline constexpr const char* kokkos_threads_option =
    KOKKOS_VERSION >= 30700 ? "--kokkos-num-threads=" : "--kokkos-threads=";

/// What a functor needs to add up a struct in a `parallel_reduce`.
template <class Value>
struct SumOf {
  using value_type = Value;

  KOKKOS_INLINE_FUNCTION void init(Value& sum) const { sum = {}; }
  KOKKOS_INLINE_FUNCTION void join(Value& sum, const Value& term) const { sum += term; }
#if KOKKOS_VERSION < 30700
  // Its barriers order the accesses. As volatile, a thread's own sum could not stay in registers.
  KOKKOS_INLINE_FUNCTION void join(volatile Value& sum, const volatile Value& term) const {
    const_cast<Value&>(sum) += const_cast<const Value&>(term);
  }
#endif
};

}  // namespace fracwalk
