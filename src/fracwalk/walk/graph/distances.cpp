#include "fracwalk/walk/graph/distances.hpp"

#include <Kokkos_Sort.hpp>

#include "fracwalk/core/device_matrix.hpp"

namespace fracwalk {
namespace {

struct Search {
  /// A narrower front is not worth a launch.
  static constexpr Ordinal wide_front = 2048;

  MatrixRows graph;
  Array<Ordinal> distance;
  Array<Ordinal> found;  ///< In the order of their distance.
  Array<Ordinal> ends;   ///< Of the front, within `found`.

  KOKKOS_INLINE_FUNCTION void visit(Index place) const {
    const Ordinal node = found(place);
    for (Offset k = graph.start[node]; k < graph.start[node + 1]; ++k) {
      Ordinal* known = &distance(graph.column[k]);
      if (*known == unreached &&
          Kokkos::atomic_compare_exchange(known, unreached, distance(node) + 1) == unreached) {
        found(Kokkos::atomic_fetch_add(&ends(1), 1)) = graph.column[k];
      }
    }
  }

  KOKKOS_INLINE_FUNCTION void visit_narrow_fronts(Ordinal first) const {
    while (first < ends(1) && ends(1) - first < wide_front) {
      for (const Ordinal last = ends(1); first < last; ++first) visit(first);
    }
    ends(0) = first;
  }
};

/// The last node at the greatest distance, and that distance.
std::pair<Ordinal, Ordinal> farthest(const Queue& queue, const Array<Ordinal>& distance) {
  const auto nodes = Index(distance.size());
  const auto greatest = Ordinal(queue.max_of(
      "numbering::greatest", nodes, KOKKOS_LAMBDA(Index i) { return distance(i); }));
  const auto node = Ordinal(queue.max_of(
      "numbering::farthest", nodes,
      KOKKOS_LAMBDA(Index i) { return distance(i) == greatest ? i : 0; }));
  return {node, greatest};
}

}  // namespace

Array<Ordinal> distances(const Queue& queue, const Matrix& graph,
                         const std::vector<Ordinal>& sources) {
  const Search search{MatrixRows(graph), queue.filled("search", graph.numRows(), unreached),
                      Queue::unfilled<Ordinal>("search", graph.numRows()),
                      to_device("fracwalk::search", std::vector{0, Ordinal(sources.size())})};
  const Array<Ordinal> starts = to_device("fracwalk::search", sources);
  queue.for_each(
      "search::start", Index(sources.size()),
      KOKKOS_LAMBDA(Index k) { search.distance(search.found(k) = starts(k)) = 0; });
  for (Ordinal visited = 0;;) {
    queue.for_each(
        "search::narrow", 1, KOKKOS_LAMBDA(Index) { search.visit_narrow_fronts(visited); });
    const std::vector<Ordinal> ends = to_host(search.ends);
    const Ordinal first = ends[0];
    visited = ends[1];
    if (first == visited) return search.distance;
    queue.for_each(
        "search::wide", visited - first, KOKKOS_LAMBDA(Index k) { search.visit(first + k); });
  }
}

Numbering local_numbering(const Queue& queue, const Matrix& graph, Ordinal origin) {
  // A key has the interleaved coordinates above the node's number.
  constexpr int landmarks = 4;
  constexpr int digits = 8;
  const Index nodes = graph.numRows();
  const Array<std::uint64_t> keys = queue.array_of<std::uint64_t>(
      "numbering::keys", nodes, KOKKOS_LAMBDA(Index i) { return i; });

  const Array<Ordinal> nearest = distances(queue, graph, {origin});
  for (int axis = 0; axis < landmarks; ++axis) {
    const Array<Ordinal> distance = distances(queue, graph, {farthest(queue, nearest).first});
    const Index span = farthest(queue, distance).second + 2;
    queue.for_each(
        "numbering::interleave", nodes, KOKKOS_LAMBDA(Index i) {
          nearest(i) = axis == 0 ? distance(i) : smaller(nearest(i), distance(i));
          const std::uint64_t coordinate = ((distance(i) + Index{1}) << digits) / span;
          for (int digit = 0; digit < digits; ++digit) {
            keys(i) |= (coordinate >> digit & 1) << (31 + digit * landmarks + axis);
          }
        });
  }
  Kokkos::sort(keys);
  Kokkos::fence();

  const Array<Ordinal> place = Queue::unfilled<Ordinal>("numbering::place", nodes);
  const Array<Ordinal> node = Queue::unfilled<Ordinal>("numbering::node", nodes);
  queue.for_each(
      "numbering::invert", nodes,
      KOKKOS_LAMBDA(Index i) { place(node(i) = Ordinal(keys(i) & 0x7fffffff)) = Ordinal(i); });
  return {place, node};
}

}  // namespace fracwalk
