#include "fracwalk/walk/tables/ladder.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "fracwalk/core/error.hpp"

namespace fracwalk {
namespace {

std::optional<RungTable> build_rung(const Queue& queue, const Matrix& matrix,
                                    const Classes& classes, const Rung& rung, double byte_limit) {
  const Index nodes = matrix.numRows();
  const Array<Ordinal> row_led = queue.array_of<Ordinal>(
      "rung::leaders", nodes + 1, KOKKOS_LAMBDA(Index node) {
        return node < nodes && std::uint32_t(classes.members(node)) >= rung.least_members ? 1 : 0;
      });
  const Array<Ordinal> origins =
      Queue::unfilled<Ordinal>("rung::origins", queue.accumulate("rung::leaders", row_led));
  queue.for_each(
      "rung::origins", nodes, KOKKOS_LAMBDA(Index node) {
        if (row_led(node + 1) > row_led(node)) origins(row_led(node)) = Ordinal(node);
      });
  std::optional<PowerRows> power = build_power_rows(queue, matrix, origins, rung.steps, byte_limit);
  if (!power) return std::nullopt;

  const Array<PowerRow> rows = power->rows;
  const Array<Ordinal> row_of = queue.array_of<Ordinal>(
      "rung::rows", nodes, KOKKOS_LAMBDA(Index node) {
        const Ordinal leader = classes.leader(node);
        const Ordinal row = row_led(leader);
        if (row_led(leader + 1) == row) return Ordinal{RungTable::no_row};
        // A row that went beyond what its class has in common serves only a class of one.
        const bool is_safe = rows(row).reach <= rung.reach || classes.members(leader) == 1;
        return is_safe ? row : Ordinal{RungTable::no_row};
      });
  const auto count = Index(rows.size());
  const double gain = queue.max_of(
      "rung::gain", count, KOKKOS_LAMBDA(Index row) { return rows(row).gain; });
  const double negative = queue.max_of(
      "rung::signs", count, KOKKOS_LAMBDA(Index row) { return rows(row).has_negative; });
  return RungTable{rung, std::move(*power), origins, row_of, std::max(1.0, gain), negative > 0};
}

/// The nodes of a kind have the same row in their top rung, and so in all below it.
struct Kinds {
  Array<std::uint32_t> of_node;
  Array<Ordinal> origin;  ///< By kind: a node with that row.
  Array<int> top;         ///< By kind.
};

Kinds find_kinds(const Queue& queue, const RungTables& rungs) {
  const auto nodes = Index(rungs.front()->row_of.size());
  const auto of_node = Queue::unfilled<std::uint32_t>("leaps::kinds", nodes + 1);
  const Array<int> top_of = queue.filled("kinds::top", nodes, -1);
  const Array<Ordinal> origin = Queue::unfilled<Ordinal>("kinds::origin", nodes);
  const Array<int> top = Queue::unfilled<int>("kinds::top", nodes);
  queue.fill(of_node, 0U);

  Ordinal count = 0;
  for (int level = int(rungs.size()) - 1; level >= 0; --level) {
    const Array<Ordinal> row_of = rungs[level]->row_of;
    const Array<Ordinal> origins = rungs[level]->origins;
    const Array<Ordinal> kind_of = queue.filled<Ordinal>("kinds::used", Index(origins.size()) + 1);
    queue.for_each(
        "kinds::mark", nodes, KOKKOS_LAMBDA(Index node) {
          if (top_of(node) >= 0 || row_of(node) == RungTable::no_row) return;
          top_of(node) = level;
          if (kind_of(row_of(node)) == 0) kind_of(row_of(node)) = 1;
        });
    const Ordinal added = queue.accumulate("kinds::number", kind_of);
    if (added == 0) continue;
    queue.for_each(
        "kinds::assign", nodes, KOKKOS_LAMBDA(Index node) {
          if (top_of(node) == level) of_node(node) = count + kind_of(row_of(node));
        });
    queue.for_each(
        "kinds::describe", Index(origins.size()), KOKKOS_LAMBDA(Index row) {
          if (kind_of(row + 1) == kind_of(row)) return;
          origin(count + kind_of(row)) = origins(row);
          top(count + kind_of(row)) = level;
        });
    count += added;
  }
  if (count == nodes) {
    queue.for_each(
        "kinds::own", nodes, KOKKOS_LAMBDA(Index node) {
          of_node(node) = origin(node) = Ordinal(node);
          top(node) = top_of(node);
        });
  }
  return {of_node, Kokkos::subview(origin, std::pair(0, count)), top};
}

}  // namespace

RungTables Ladder::climb(const std::vector<Rung>& rungs, double byte_limit) {
  std::map<Key, RungTable> known = std::exchange(built_, {});
  const auto key_of = [](const Rung& rung) {
    return Key{rung.steps, rung.reach, rung.least_members};
  };
  for (const Rung& rung : rungs) built_.insert(known.extract(key_of(rung)));
  known.clear();

  RungTables tables;
  for (const Rung& rung : rungs) {
    const double room = tables.empty() ? std::numeric_limits<double>::infinity() : byte_limit;
    if (built_.count(key_of(rung)) == 0) {
      auto table = build_rung(queue_, p_, surroundings_.classes(rung.reach), rung, room);
      if (!table) break;
      built_.emplace(key_of(rung), std::move(*table));
    }
    const RungTable& table = built_.at(key_of(rung));
    if (table.power.bytes() > room) break;
    if (!tables.empty()) byte_limit -= table.power.bytes();
    tables.push_back(&table);
  }
  return tables;
}

OwnedLeaps join_rungs(const Queue& queue, const RungTables& rungs, Ordinal sink) {
  KOKKOS_ASSERT(!rungs.empty() && rungs.front()->rung.is_complete());
  const Kinds kinds = find_kinds(queue, rungs);
  const auto count = Index(kinds.origin.size());
  const Index size = 2 * count * Index(rungs.size());
  if (size > 0xffffffff) throw SettingError("run.table_megabytes", "is too high. Lower it.");

  OwnedLeaps owned;
  const bool is_weighted = std::any_of(rungs.begin(), rungs.end(), [](const RungTable* rung) {
    return rung->largest_gain > 1 || rung->has_negative;
  });
  const auto tables = Queue::unfilled<AliasTable>("leaps::tables", size);
  const auto gains = Queue::unfilled<double>("leaps::gains", is_weighted ? size : 0);
  for (int level = 0; level < int(rungs.size()); ++level) {
    const Array<Ordinal> row_of = rungs[level]->row_of;
    const Array<PowerRow> rows = rungs[level]->power.rows;
    queue.for_each(
        "leaps::join", count, KOKKOS_LAMBDA(Index kind) {
          const auto set = [&](Index index, const AliasTable& table, double gain) {
            tables(index) = table;
            if (is_weighted) gains(index) = gain;
          };
          const Ordinal row = row_of(kinds.origin(kind));
          for (int is_rare = 0; is_rare < 2; ++is_rare) {
            const Index index = (2 * level + is_rare) * count + kind;
            if (level <= kinds.top(kind) && row != RungTable::no_row) {
              set(index, is_rare != 0 ? rows(row).rare : rows(row).likely, rows(row).gain);
            } else {
              set(index, tables(index - 2 * count), is_weighted ? gains(index - 2 * count) : 1);
            }
          }
        });
    const SlotPools& pools = rungs[level]->power.pools;
    owned.pools.insert(owned.pools.end(), pools.begin(), pools.end());
    owned.bytes += rungs[level]->power.slots * sizeof(Slot);
  }
  owned.table = {std::uint32_t(sink),
                 {rungs.back()->rung.steps, std::uint32_t(count)},
                 kinds.of_node,
                 tables,
                 gains,
                 owned.bytes > LeapTable::core_cache_bytes};
  owned.bytes += double(sizeof(AliasTable) * tables.size() + sizeof(double) * gains.size() +
                        sizeof(std::uint32_t) * kinds.of_node.size());
  return owned;
}

OwnedLeaps tabulate(const Queue& queue, const Matrix& matrix) {
  const Classes own{
      queue.array_of<Ordinal>(
          "rung::leaders", matrix.numRows(), KOKKOS_LAMBDA(Index node) { return Ordinal(node); }),
      queue.filled<Ordinal>("rung::members", matrix.numRows(), 1)};
  const RungTable rung =
      *build_rung(queue, matrix, own, {}, std::numeric_limits<double>::infinity());
  return join_rungs(queue, {&rung}, matrix.numCols());
}

}  // namespace fracwalk
