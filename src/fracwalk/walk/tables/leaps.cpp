#include "fracwalk/walk/tables/leaps.hpp"

#include <algorithm>
#include <map>
#include <new>
#include <utility>

#include "fracwalk/core/prices.hpp"
#include "fracwalk/walk/tables/own_rows.hpp"
#include "fracwalk/walk/tables/shared_rows.hpp"

namespace fracwalk {
namespace {

/// What a LeapTable holds for one kind and power.
struct Leap {
  AliasTable likely;
  RareTable rare;
  double gain;
};

KOKKOS_INLINE_FUNCTION Leap leap_of(const PowerRow& row, const std::uint32_t* pool) {
  return {row.likely(pool), row.rare(pool), std::fabs(row.gain)};
}

KOKKOS_INLINE_FUNCTION void store(const LeapTable& table, Index index, const Leap& leap) {
  table.likely(index) = leap.likely;
  if (table.rare.size() > 0) table.rare(index) = leap.rare;
  if (table.gains.size() > 0) table.gains(index) = leap.gain;
}

/// The kinds of the nodes that share rows. They come before those of the lone nodes.
struct SharedKinds {
  std::vector<std::uint32_t> of_class;
  std::vector<Leap> leaps;  ///< By kind and then power.
};

/// A class is of its parent's kind, unless it has a row or its parent's nodes are lone.
SharedKinds find_kinds(const NodeClasses& classes, ClassId first_shared,
                       const std::vector<SharedRow>& rows, const Leaps& built) {
  std::multimap<ClassId, Leap> by_class;
  for (const RowBlock& block : built.shared_rows) {
    Index place = block.first;
    for (const PowerRow& row : to_host(block.rows)) {
      by_class.emplace(rows[place++].id, leap_of(row, block.pool.data()));
    }
  }
  SharedKinds kinds{std::vector<std::uint32_t>(classes.list.size()), {}};
  for (std::size_t id = first_shared; id < classes.list.size(); ++id) {
    const ClassId parent = classes.list[id].parent;
    const bool is_new = parent < first_shared || by_class.count(id) > 0;
    kinds.of_class[id] = is_new ? kinds.leaps.size() / built.powers.size() : kinds.of_class[parent];
    for (std::size_t k = 0; is_new && k < built.powers.size(); ++k) {
      Leap& best = kinds.leaps.emplace_back();
      for (auto holder = ClassId(id); holder != 0; holder = classes.list[holder].parent) {
        for (auto [row, end] = by_class.equal_range(holder); row != end; ++row) {
          const std::uint32_t steps = row->second.likely.steps();
          if (steps <= built.powers[k].steps && steps > best.likely.steps()) best = row->second;
        }
      }
    }
  }
  return kinds;
}

template <class Kind>
void store_kinds(const Queue& queue, const Array<ClassId>& of_node, const SharedKinds& shared,
                 Leaps& leaps) {
  const auto nodes = Index(of_node.size());
  leaps.kinds = Queue::unfilled<std::uint32_t>("leaps::kinds", nodes * sizeof(Kind) / 4 + 1);
  auto* kinds = reinterpret_cast<Kind*>(leaps.kinds.data());
  const Array<std::uint32_t> of_class = to_device("fracwalk::leaps::kinds", shared.of_class);
  const Array<Ordinal> lone = leaps.lone_nodes;
  const Index first_lone = leaps.table.rule.kind_count - Index(lone.size());
  queue.for_each(
      "leaps::kinds", nodes + 1, KOKKOS_LAMBDA(Index node) {
        kinds[node] = node < nodes ? Kind(of_class(of_node(node))) : 0;
      });
  queue.for_each(
      "leaps::lone_kinds", Index(lone.size()),
      KOKKOS_LAMBDA(Index k) { kinds[lone(k)] = Kind(first_lone + k); });
  leaps.table.kinds = {kinds, sizeof(Kind)};
}

/// Makes the table of all rows, but for its `kinds`.
void join_rows(const Queue& queue, const std::vector<Leap>& shared, Index lone, Ordinal cemetery,
               Leaps& leaps) {
  RowTotals totals = totals_of(queue, leaps.shared_rows);
  for (const RowBlocks& blocks : leaps.own_rows) totals += totals_of(queue, blocks);
  const auto powers = Index(leaps.powers.size());
  const Index first_lone = Index(shared.size()) / powers;
  const Index kinds = first_lone + lone;
  if (kinds * powers > 0xffffffff) throw std::bad_alloc();
  const auto size_if = [&](bool is_needed) { return is_needed ? kinds * powers : 0; };
  const LeapTable table =
      leaps.table = {std::uint32_t(cemetery),
                     {leaps.powers.back().steps, std::uint32_t(kinds)},
                     {},
                     Queue::unfilled<AliasTable>("leaps::likely", size_if(true)),
                     Queue::unfilled<RareTable>("leaps::rare", size_if(totals.rare_bytes > 0)),
                     Queue::unfilled<double>("leaps::gains", size_if(totals.is_weighted)),
                     totals.likely_bytes > 2 * price::core_cache_bytes};
  leaps.bytes = totals.bytes() +
                double(sizeof(AliasTable) * table.likely.size() +
                       sizeof(RareTable) * table.rare.size() + sizeof(double) * table.gains.size());

  const Array<Leap> by_kind = to_device("fracwalk::leaps::shared", shared);
  queue.for_each(
      "leaps::join_shared", Index(shared.size()),
      KOKKOS_LAMBDA(Index k) { store(table, k % powers * kinds + k / powers, by_kind(k)); });
  for (const Leap& leap : shared)
    leaps.longest = larger<std::uint32_t>(leaps.longest, leap.likely.steps());
  for (Index power = 0, built = 0; power < powers; ++power) {
    if (!leaps.own_rows[power].empty()) built = power;
    leaps.longest = std::max(leaps.longest, leaps.powers[built].steps);
    for (const RowBlock& block : leaps.own_rows[built]) {
      const Index first = power * kinds + first_lone + block.first;
      queue.for_each(
          "leaps::join_own", Index(block.rows.size()), KOKKOS_LAMBDA(Index k) {
            store(table, first + k, leap_of(block.rows(k), block.pool.data()));
          });
    }
  }
}

void add_own_rows(const Queue& queue, const Sharing& sharing, const StepRows& p, double byte_limit,
                  const Leaps& earlier, Leaps& leaps) {
  for (const Power& power : leaps.powers) {
    const double allowed = leaps.own_rows.empty() ? HUGE_VAL : byte_limit;
    RowBlocks blocks;
    for (std::size_t k = 0; k < earlier.powers.size(); ++k) {
      if (earlier.powers[k].steps == power.steps && power.is_complete() &&
          earlier.lone_nodes.size() == leaps.lone_nodes.size()) {
        blocks = earlier.own_rows[k];
      }
    }
    if (blocks.empty() && power.is_complete()) {
      blocks = build_own_rows(queue, sharing, p, leaps.lone_nodes, power.steps, allowed);
    }
    const double bytes = totals_of(queue, blocks).bytes();
    if (bytes > allowed) break;
    if (!leaps.own_rows.empty()) byte_limit -= bytes;
    leaps.own_rows.push_back(std::move(blocks));
  }
  leaps.powers.resize(leaps.own_rows.size());
}

std::vector<SharedRow> dearest_first(const NodeClasses& classes, const std::vector<Power>& powers) {
  std::multimap<double, SharedRow, std::greater<>> by_cost;
  for (auto end = powers.begin(); end != powers.end();) {
    for (const SharedRow& row : shared_rows_of(classes, {powers.begin(), ++end})) {
      by_cost.emplace(cost_of(classes, row).nanoseconds, row);
    }
  }
  std::vector<SharedRow> rows;
  rows.reserve(by_cost.size());
  for (const auto& [cost, row] : by_cost) rows.push_back(row);
  return rows;
}

}  // namespace

Leaps build_leaps(const Queue& queue, const Sharing& sharing, const StepRows& p,
                  const NodeClasses& classes, std::vector<Power> powers, double byte_limit,
                  const Leaps& earlier) {
  KOKKOS_ASSERT(!powers.empty() && powers.front().is_complete());
  // A node that lacks a class for any complete power has its own rows of them all.
  const auto floor = std::find_if(powers.rbegin(), powers.rend(),
                                  [](const Power& power) { return power.is_complete(); });
  const ClassId first_shared = classes.first_at(classes.depth_of(floor->room));
  const bool shares = first_shared < classes.list.size();
  const Array<ClassId> of_node = classes.of_node;

  Leaps leaps;
  leaps.powers = std::move(powers);
  leaps.lone_nodes = queue.those_that(
      "leaps::lone", p.size,
      KOKKOS_LAMBDA(Index node) { return !shares || of_node(node) < first_shared; });
  add_own_rows(queue, sharing, p, byte_limit, earlier, leaps);
  const auto lone = Index(leaps.lone_nodes.size());
  if (!shares) {
    join_rows(queue, {}, lone, p.size, leaps);
    return leaps;
  }

  const std::vector<SharedRow> rows = dearest_first(classes, leaps.powers);
  leaps.shared_rows = build_shared_rows(queue, sharing, classes, rows);
  const SharedKinds shared = find_kinds(classes, first_shared, rows, leaps);
  join_rows(queue, shared.leaps, lone, p.size, leaps);
  const std::uint32_t kinds = leaps.table.rule.kind_count;
  (kinds <= 1 << 8    ? store_kinds<std::uint8_t>
   : kinds <= 1 << 16 ? store_kinds<std::uint16_t>
                      : store_kinds<std::uint32_t>)(queue, of_node, shared, leaps);
  const auto kind_bytes = double(sizeof(std::uint32_t) * leaps.kinds.size());
  leaps.bytes += kind_bytes;
  leaps.table.is_large = leaps.table.is_large || kind_bytes > price::shared_cache_bytes / 4;
  return leaps;
}

Leaps tabulate(const Queue& queue, const HostMatrix& matrix) {
  const auto build = [&](Index row) {
    const Offset first = matrix.row_start[row];
    const auto count = std::uint32_t(matrix.row_start[row + 1] - first);
    std::vector<std::uint32_t> columns(count + 1);
    std::vector<double> values(count + 1);
    std::copy_n(matrix.column.data() + first, count, columns.data());
    std::copy_n(matrix.value.data() + first, count, values.data());
    return HostRow({columns.data(), values.data(), count, std::uint32_t(row), 1});
  };
  Leaps leaps;
  leaps.powers = {Power{}};
  leaps.own_rows = {{build_on_host(0, matrix.rows, build)}};
  join_rows(queue, {}, matrix.rows, matrix.columns, leaps);
  return leaps;
}

}  // namespace fracwalk
