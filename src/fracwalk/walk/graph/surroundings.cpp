#include "fracwalk/walk/graph/surroundings.hpp"

#include <Kokkos_UnorderedMap.hpp>
#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/walk/kernels/random.hpp"

namespace fracwalk {

/// Classes are split as the reach grows. Each keeps its label for one of its parts, so only nodes
/// beside a changed label are looked at, and all reaches together cost a few passes over the graph.
struct ClassTree {
  Array<Ordinal> label;  ///< By node.
  // By label.
  Array<Ordinal> size;
  Array<Ordinal> parent;
  Array<std::uint32_t> born;  ///< The reach at which it left its parent.

  // Work space, clear between two splits.
  Array<std::uint64_t> signature;  ///< By node: a hash of what has changed around it.
  Array<Ordinal> touched_members;  ///< By label.
  Array<std::uint64_t> keeper;     ///< By label: the size and number of its largest part.

  enum Count { touched_count, changed_count, label_count };
  Array<Ordinal> counts;
  Array<Ordinal> touched;
  Array<Ordinal> changed;
};

/// The touched nodes of a class that have one signature.
struct Part {
  Ordinal size;
  Ordinal label;
  Ordinal founder;
};

struct PartTable {
  using Numbers = Kokkos::UnorderedMap<std::uint64_t, void, Device>;

  Numbers numbers;
  Array<Part> parts;
  Index room = 0;
};

namespace {

KOKKOS_INLINE_FUNCTION std::uint64_t hash_pair(std::uint64_t first, std::uint64_t second) {
  return scramble(scramble(first + golden_step) + second);
}

KOKKOS_INLINE_FUNCTION std::uint64_t rounded_bits(double value, double resolution) {
  const double multiple = std::floor(value / resolution + 0.5);
  std::uint64_t bits = 0;
  memcpy(&bits, &multiple, sizeof bits);
  return bits;
}

/// An error in a row's sum compounds with every step, so sums must agree more closely than entries.
void touch_by_rows(const Queue& queue, const ClassTree& tree, const Matrix& matrix) {
  const MatrixRows rows(matrix);
  const Ordinal nodes = matrix.numRows();
  queue.for_each(
      "classes::hash_rows", nodes, KOKKOS_LAMBDA(Index row) {
        std::uint64_t hash = 0;
        double sum = 0;
        for (Offset k = rows.start[row]; k < rows.start[row + 1]; ++k) {
          hash += hash_pair(rows.column[k] - row, rounded_bits(rows.value[k], 0x1p-32));
          sum += rows.value[k];
        }
        tree.signature(row) = hash_pair(hash, rounded_bits(sum, 2 * unit_sum_tolerance));
        tree.touched(row) = Ordinal(row);
        if (row == 0) tree.size(0) = tree.counts(ClassTree::touched_count) = nodes;
      });
}

void touch_beside_changes(const Queue& queue, const ClassTree& tree, const Matrix& incoming) {
  const MatrixRows rows(incoming);
  queue.for_each(
      "classes::touch", Queue::element(tree.counts, ClassTree::changed_count),
      KOKKOS_LAMBDA(Index place) {
        const Ordinal changed = tree.changed(place);
        for (Offset k = rows.start[changed]; k < rows.start[changed + 1]; ++k) {
          const Ordinal node = rows.column[k];
          if (tree.size(tree.label(node)) == 1) continue;
          const std::uint64_t hash = hash_pair(tree.label(changed), changed - node);
          if (Kokkos::atomic_fetch_add(&tree.signature(node), hash) != 0) continue;
          tree.touched(Kokkos::atomic_fetch_add(&tree.counts(ClassTree::touched_count), 1)) = node;
        }
      });
}

/// Untouched nodes keep their label or, where there are none, the largest part does. The labels
/// depend on the threads, but the classes do not.
void split_touched(const Queue& queue, const ClassTree& tree, PartTable& table,
                   std::uint32_t reach) {
  const Ordinal touched = Queue::element(tree.counts, ClassTree::touched_count);
  // Parts of earlier splits do no harm, so one table serves many.
  if (touched > table.room) {
    table.room = std::max<Index>(touched, 1 << 14);
    table.numbers = PartTable::Numbers(table.room);
    table.parts = queue.filled<Part>("classes::parts", table.numbers.capacity());
  }
  table.room -= touched;
  const PartTable::Numbers numbers = table.numbers;
  const Array<Part> parts = table.parts;

  const Array<std::uint32_t> part_of = queue.array_of<std::uint32_t>(
      "classes::group", touched, KOKKOS_LAMBDA(Index place) {
        const Ordinal node = tree.touched(place);
        const Ordinal label = tree.label(node);
        const auto number =
            numbers.insert(hash_pair(hash_pair(reach, label), tree.signature(node)));
        if (number.failed()) Kokkos::abort("fracwalk: a hash table is full.");
        Part& part = parts(number.index());
        if (number.success()) part.founder = node;
        if (number.success()) part.label = label;
        Kokkos::atomic_add(&part.size, 1);
        Kokkos::atomic_add(&tree.touched_members(label), 1);
        return number.index();
      });
  const auto rank_of = KOKKOS_LAMBDA(std::uint32_t part) {
    return std::uint64_t(parts(part).size) << 32 | part;
  };
  queue.for_each(
      "classes::elect", larger(touched, 1), KOKKOS_LAMBDA(Index place) {
        if (place == 0)
          tree.counts(ClassTree::changed_count) = tree.counts(ClassTree::touched_count) = 0;
        if (place == touched) return;
        const Part part = parts(part_of(place));
        if (part.founder == tree.touched(place) &&
            tree.touched_members(part.label) == tree.size(part.label)) {
          Kokkos::atomic_fetch_max(&tree.keeper(part.label), rank_of(part_of(place)));
        }
      });
  queue.for_each(
      "classes::split", touched, KOKKOS_LAMBDA(Index place) {
        Part& part = parts(part_of(place));
        if (part.founder != tree.touched(place) ||
            tree.keeper(part.label) == rank_of(part_of(place)))
          return;
        const Ordinal label = 1 + Kokkos::atomic_fetch_add(&tree.counts(ClassTree::label_count), 1);
        Kokkos::atomic_add(&tree.size(part.label), -part.size);
        tree.size(label) = part.size;
        tree.parent(label) = part.label;
        tree.born(label) = reach;
        part.label = label;
      });
  queue.for_each(
      "classes::relabel", touched, KOKKOS_LAMBDA(Index place) {
        const Ordinal node = tree.touched(place);
        const Ordinal old = tree.label(node);
        tree.signature(node) = tree.keeper(old) = tree.touched_members(old) = 0;
        tree.label(node) = parts(part_of(place)).label;
        if (tree.label(node) == old) return;
        tree.changed(Kokkos::atomic_fetch_add(&tree.counts(ClassTree::changed_count), 1)) = node;
      });
}

Classes classes_at(const Queue& queue, const ClassTree& tree, std::uint32_t reach) {
  const auto nodes = Index(tree.label.size());
  const Index labels = 1 + Queue::element(tree.counts, ClassTree::label_count);
  const Array<Ordinal> sizes = queue.filled<Ordinal>("classes::sizes", labels);
  const Array<Ordinal> ancestor = queue.array_of<Ordinal>(
      "classes::ancestors", labels, KOKKOS_LAMBDA(Index youngest) {
        auto label = Ordinal(youngest);
        while (tree.born(label) > reach) label = tree.parent(label);
        Kokkos::atomic_add(&sizes(label), tree.size(youngest));
        return label;
      });
  const Array<Ordinal> first =
      queue.filled("classes::first", labels, std::numeric_limits<Ordinal>::max());
  queue.for_each(
      "classes::first", nodes, KOKKOS_LAMBDA(Index node) {
        Ordinal* known = &first(ancestor(tree.label(node)));
        if (node < *known) Kokkos::atomic_fetch_min(known, Ordinal(node));
      });
  Classes classes{Queue::unfilled<Ordinal>("classes::leader", nodes),
                  Queue::unfilled<Ordinal>("classes::members", nodes)};
  queue.for_each(
      "classes::name", nodes, KOKKOS_LAMBDA(Index node) {
        const Ordinal label = ancestor(tree.label(node));
        classes.leader(node) = first(label);
        classes.members(node) = first(label) == node ? sizes(label) : 0;
      });
  return classes;
}

}  // namespace

Surroundings::Surroundings(Queue queue, const Matrix& matrix)
    : queue_(std::move(queue)),
      matrix_(matrix),
      tree_(std::make_shared<ClassTree>()),
      parts_(std::make_shared<PartTable>()) {
  const Index nodes = matrix.numRows();
  for (auto* array : {&tree_->label, &tree_->size, &tree_->parent, &tree_->touched_members,
                      &tree_->touched, &tree_->changed}) {
    *array = queue_.filled<Ordinal>("classes", nodes);
  }
  tree_->born = queue_.filled<std::uint32_t>("classes", nodes);
  tree_->signature = queue_.filled<std::uint64_t>("classes", nodes);
  tree_->keeper = queue_.filled<std::uint64_t>("classes", nodes);
  tree_->counts = queue_.filled<Ordinal>("classes", 3);
  touch_by_rows(queue_, *tree_, matrix_);
  split_touched(queue_, *tree_, *parts_, reach_);
}

Classes Surroundings::classes(std::uint32_t reach) {
  KOKKOS_ASSERT(reach >= 1);
  const auto nodes = Index(tree_->label.size());
  while (reach_ < reach && Queue::element(tree_->counts, ClassTree::label_count) + 1 < nodes &&
         Queue::element(tree_->counts, ClassTree::changed_count) > 0) {
    if (reach_ == 1) incoming_ = transposed(queue_, matrix_);
    touch_beside_changes(queue_, *tree_, incoming_);
    split_touched(queue_, *tree_, *parts_, ++reach_);
  }
  return classes_at(queue_, *tree_, reach);
}

}  // namespace fracwalk
