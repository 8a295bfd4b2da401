// The Kokkos and Kokkos Kernels types of the interface, and copies to and from plain data.
#pragma once

#include <KokkosSparse_CrsMatrix.hpp>
#include <Kokkos_Core.hpp>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "fracwalk/core/host_matrix.hpp"

namespace fracwalk {

using ExecutionSpace = Kokkos::DefaultExecutionSpace;
using Device = Kokkos::Device<ExecutionSpace, ExecutionSpace::memory_space>;

inline constexpr bool runs_on_host =
    std::is_same_v<ExecutionSpace, Kokkos::DefaultHostExecutionSpace>;

template <class T>
using Array = Kokkos::View<T*, Device>;
using Vector = Array<double>;
using Matrix = KokkosSparse::CrsMatrix<double, Ordinal, Device, void, Offset>;

/// What a function does between two times.
struct TimeBounds {
  double low;
  double high;
  /// How far it may be from a function so smooth that a dozen samples show all of it. It is 0 if
  /// there is no jump, kink, peak or fast wave, and never needs to be above `high` − `low`.
  double hidden;
};

/// What is known of a g(t) beside its values. With none of it, a pulse that is shorter than 1/8,000
/// of the time at which it comes can be missed (docs/sources.md).
struct TimeFacts {
  /// The times of its jumps, kinks and narrow peaks, in any order.
  std::vector<double> breakpoints = {};
  /// For any two times above 0. With these nothing can be missed.
  std::function<TimeBounds(double, double)> bounds = {};
  std::string identity = {};  ///< Tells it from any other g, for checkpoints.
  /// Set by `verify`, to cut and sample g elsewhere and more finely than the run did.
  bool is_second_opinion = false;
};

/// The source g(t) · shape.
struct TimedSource {
  Vector shape;
  /// g, which is called on one thread, between 0 and the last time. It may jump, or go like t^0.3.
  std::function<double(double)> in_time;
  TimeFacts known = {};
};

inline constexpr std::size_t max_timed_sources = 32;

/// The right-hand side of D^α y = A y + sources, and the start y(0) = initial.
struct System {
  Matrix a;
  Vector initial;
  Vector source = {};  ///< Optional.
  Vector mass = {};    ///< Optional: the lumped mass B, where A = B⁻¹K. It lowers the variance.
  std::vector<TimedSource> timed_sources = {};  ///< They add to `source`.
  Vector orders = {};  ///< Optional: an α in (0, 1] for each row, in place of the equation's.
};

template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

template <class T>
Array<T> to_device(const std::string& label, const std::vector<T>& values) {
  Array<T> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), values.size());
  Kokkos::deep_copy(array, HostSpan<const T>(values.data(), values.size()));
  return array;
}

template <class T, class... Properties>
auto to_host(const Kokkos::View<T*, Properties...>& array) {
  std::vector<std::remove_const_t<T>> values(array.size());
  Kokkos::deep_copy(HostSpan<std::remove_const_t<T>>(values.data(), values.size()), array);
  return values;
}

Matrix to_device(const std::string& label, const HostMatrix& matrix);

/// Accepts unsorted rows and repeated entries.
HostMatrix to_host(const Matrix& matrix);

}  // namespace fracwalk
