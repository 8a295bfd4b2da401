// Code that is written once, for any number of paths side by side. It is a list of short passes
// over the lanes. A CPU takes many lanes, and makes vector instructions of the passes. A thread of
// a GPU takes one, so the loops vanish and the values stay in registers.
#pragma once

#include <Kokkos_Macros.hpp>
#include <cstddef>

namespace fracwalk {

/// A value for each lane.
template <class T, int width>
struct PerLane {
  alignas(width > 1 ? 64 : alignof(T)) T values[width];

  KOKKOS_FORCEINLINE_FUNCTION T& operator[](std::size_t lane) {
    return values[width > 1 ? lane : 0];
  }
  KOKKOS_FORCEINLINE_FUNCTION const T& operator[](std::size_t lane) const {
    return values[width > 1 ? lane : 0];
  }
};

/// A pass that stays scalar, since plain loads overlap their misses better than gathers do.
template <class Pass>
[[gnu::always_inline]] inline void load_lanes(std::size_t first, std::size_t end, Pass pass) {
#ifndef __NVCC__
#pragma GCC unroll 4
#endif
  for (std::size_t lane = first; lane < end; ++lane) {
    pass(lane);
    asm volatile("");
  }
}

/// The lanes from `first` to before `end`. There is at least one.
template <int width>
struct Lanes {
  std::size_t first;
  std::size_t end;

  /// A pass of arithmetic. Short ones are best, since the processor overlaps their turns.
  template <class Pass>
  [[gnu::always_inline]] void compute(const Pass& pass) const {
    for (std::size_t lane = first; lane < end; ++lane) pass(lane);
  }

  /// A pass that reads tables.
  template <class Pass>
  [[gnu::always_inline]] void load(const Pass& pass) const {
    load_lanes(first, end, pass);
  }
};

template <>
struct Lanes<1> {
  std::size_t first = 0;
  std::size_t end = 1;

  template <class Pass>
  KOKKOS_FORCEINLINE_FUNCTION void compute(const Pass& pass) const {
    pass(0);
  }

  template <class Pass>
  KOKKOS_FORCEINLINE_FUNCTION void load(const Pass& pass) const {
    pass(0);
  }
};

}  // namespace fracwalk
