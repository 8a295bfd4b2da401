// Arrays that the host's threads fill, and that become the system's own without a copy wherever
// kernels run on the host.
#pragma once

#include <algorithm>
#include <string>
#include <type_traits>
#include <vector>

#include "fracwalk/core/memory.hpp"
#include "fracwalk/core/queue.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/problem/arrays/pieces.hpp"

namespace fracwalk {

template <class T>
using HostArray = Kokkos::View<T*, Kokkos::HostSpace>;

template <class T>
inline constexpr bool is_in_host_memory =
    std::is_same_v<typename Array<T>::memory_space, Kokkos::HostSpace>;

template <class T>
HostArray<T> unfilled_on_host(const std::string& label, std::size_t count) {
  if constexpr (is_in_host_memory<T>) {
    return Queue::unfilled<T>("problem::" + label, count);
  } else {
    return HostArray<T>(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "fracwalk::problem::" + label), count);
  }
}

/// The array of `value(i)`, which several threads call.
template <class T, class Value>
HostArray<T> host_array_of(const std::string& label, std::size_t count, const Value& value) {
  HostArray<T> array = unfilled_on_host<T>(label, count);
  for_pieces(count, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) array(i) = value(i);
  });
  return array;
}

template <class T>
HostArray<T> filled_on_host(const std::string& label, std::size_t count, T value = {}) {
  return host_array_of<T>(label, count, [value](std::size_t) { return value; });
}

template <class T>
HostArray<T> host_array(const std::string& label, const std::vector<T>& values) {
  return host_array_of<T>(label, values.size(), [&](std::size_t i) { return values[i]; });
}

/// The same values where kernels can read them.
template <class T>
Array<T> for_kernels(const HostArray<T>& values) {
  if (values.size() == 0) return {};
  if constexpr (is_in_host_memory<T>) {
    return values;
  } else {
    Array<T> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, values.label()), values.size());
    Kokkos::deep_copy(array, values);
    return array;
  }
}

}  // namespace fracwalk
