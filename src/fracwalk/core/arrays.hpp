// The Kokkos and Kokkos Kernels types, and copies to and from plain data.
#pragma once

#include <KokkosSparse_CrsMatrix.hpp>
#include <Kokkos_Core.hpp>
#include <new>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "fracwalk/core/ordinal.hpp"

namespace fracwalk {

using ExecutionSpace = Kokkos::DefaultExecutionSpace;
using Device = Kokkos::Device<ExecutionSpace, ExecutionSpace::memory_space>;

inline constexpr bool runs_on_host =
    std::is_same_v<ExecutionSpace, Kokkos::DefaultHostExecutionSpace>;

template <class T>
using Array = Kokkos::View<T*, Device>;
using Vector = Array<double>;
using Matrix = KokkosSparse::CrsMatrix<double, Ordinal, Device, void, Offset>;

template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

/// Not filled. Where memory runs out it throws `std::bad_alloc`, which Kokkos does not.
template <class T>
Array<T> allocated(const std::string& label, std::size_t count) try {
  return Array<T>(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), count);
} catch (const std::runtime_error&) {
  throw std::bad_alloc();
}

template <class T>
Array<T> to_device(const std::string& label, const std::vector<T>& values) {
  Array<T> array = allocated<T>(label, values.size());
  Kokkos::deep_copy(array, HostSpan<const T>(values.data(), values.size()));
  return array;
}

template <class T, class... Properties>
auto to_host(const Kokkos::View<T*, Properties...>& array) {
  std::vector<std::remove_const_t<T>> values(array.size());
  Kokkos::deep_copy(HostSpan<std::remove_const_t<T>>(values.data(), values.size()), array);
  return values;
}

}  // namespace fracwalk
