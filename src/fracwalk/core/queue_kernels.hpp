// The bodies of a Queue's kernels. They are no lambdas, since nvcc copies a lambda through pointers
// that are private to each file: one that a header gives to several files can call a null pointer.
#pragma once

#include <cstdint>

#include "fracwalk/core/arrays.hpp"

namespace fracwalk {

using Index = std::int64_t;

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T smaller(T left, T right) {
  return right < left ? right : left;
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T larger(T left, T right) {
  return left < right ? right : left;
}

/// Returns the old value. Kokkos 3 has a GPU's own instruction only for `unsigned long long`, and
/// would loop over a compare and swap for any other 64-bit type.
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t atomic_add_to(std::uint64_t* sum, std::uint64_t amount) {
  using Native = std::conditional_t<runs_on_host, std::uint64_t, unsigned long long>;
  return Kokkos::atomic_fetch_add(reinterpret_cast<Native*>(sum), Native{amount});
}

namespace queue_kernels {

template <class T>
struct Constant {
  T value;

  KOKKOS_INLINE_FUNCTION T operator()(Index /*i*/) const { return value; }
};

template <class T, class Value>
struct Assign {
  Array<T> array;
  Value value;

  KOKKOS_INLINE_FUNCTION void operator()(Index i) const { array(i) = value(i); }
};

template <class Term>
struct Largest {
  Term term;

  KOKKOS_INLINE_FUNCTION void operator()(Index i, double& so_far) const {
    so_far = larger(so_far, double(term(i)));
  }
};

/// The sum of the terms in the kth piece of [0, count).
template <class Sum, class Term>
struct PieceSum {
  Term term;
  Index count;
  Index piece;

  KOKKOS_INLINE_FUNCTION Sum operator()(Index k) const {
    Sum sum{};
    for (Index i = k * piece; i < smaller(count, (k + 1) * piece); ++i) sum += term(i);
    return sum;
  }
};

/// Lists the items of the kth piece that pass a test. `before` counts those of the earlier pieces.
template <class Test>
struct ListPiece {
  Test holds;
  Array<Ordinal> before;
  Array<Ordinal> found;
  Index piece;

  KOKKOS_INLINE_FUNCTION void operator()(Index k) const {
    for (Ordinal i = Ordinal(k * piece), place = before(k); place < before(k + 1); ++i) {
      if (holds(i)) found(place++) = i;
    }
  }
};

template <class T>
struct ExclusiveScan {
  using value_type = T;

  Array<T> sizes;

  KOKKOS_INLINE_FUNCTION void operator()(Index i, T& sum, bool is_final) const {
    const T size = sizes(i);
    if (is_final) sizes(i) = sum;
    sum += size;
  }
};

}  // namespace queue_kernels
}  // namespace fracwalk
