#include "fracwalk/walk/builder/build_leaps.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "fracwalk/core/prices.hpp"
#include "fracwalk/walk/builder/own_rows.hpp"
#include "fracwalk/walk/builder/row_costs.hpp"
#include "fracwalk/walk/tables/fixed_powers.hpp"
#include "fracwalk/walk/tables/narrow_rows.hpp"

namespace fracwalk {
namespace {

/// Signals are heeded between blocks.
constexpr double block_ns_a_thread = 2.5e8;

/// Part p is built by one rank, and every rank gets the blocks of all, in order.
RowBlocks build_in_parts(const Sharing& sharing, int parts,
                         const std::function<RowBlocks(int)>& build) {
  if (parts == 1) return build(0);
  RowBlocks own;
  for (int part = 0; part < parts; ++part) {
    if (sharing.owns(part)) own = build(part);
  }
  RowBlocks all;
  for (int part = 0; part < parts; ++part) {
    std::vector<Index> firsts;
    for (const RowBlock& block : own) firsts.push_back(block.first);
    sharing.send(firsts, part);
    for (std::size_t k = 0; k < firsts.size(); ++k) {
      RowBlock& block = all.emplace_back(sharing.owns(part) ? own[k] : RowBlock{firsts[k], {}, {}});
      sharing.send(block.rows, part);
      sharing.send(block.pool, part);
    }
  }
  return all;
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
      const auto count = Index(leaps.lone_nodes.size());
      const int parts =
          sharing.parts_for(price::table_row * double(count) * power.steps * power.steps);
      blocks = build_in_parts(sharing, parts, [&](int part) {
        return build_own_rows(queue, p, leaps.lone_nodes, power.steps, count * part / parts,
                              count * (part + 1) / parts, allowed);
      });
    }
    const double bytes = totals_of(queue, blocks).bytes();
    if (bytes > allowed) break;
    if (!leaps.own_rows.empty()) byte_limit -= bytes;
    leaps.own_rows.push_back(std::move(blocks));
  }
  leaps.powers.resize(leaps.own_rows.size());
}

std::vector<SharedRow> dearest_first(const PacedClasses& classes,
                                     const std::vector<Power>& powers) {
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

RowBlocks share_out_rows(const Queue& queue, const Sharing& sharing, const PacedClasses& classes,
                         const std::vector<SharedRow>& rows) {
  std::vector<double> before{0};  // The cost of the rows up to each.
  for (const SharedRow& row : rows) {
    before.push_back(before.back() + cost_of(classes, row).nanoseconds);
  }
  const auto row_at = [&](double cost) {
    return Index(std::lower_bound(before.begin(), before.end() - 1, cost) - before.begin());
  };
  const auto of_node = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), classes.of_node);
  const int parts = sharing.parts_for(before.back());
  const double block_ns = block_ns_a_thread * Kokkos::DefaultHostExecutionSpace().concurrency();
  return build_in_parts(sharing, parts, [&](int part) {
    RowBlocks blocks;
    const Index end = row_at(before.back() * (part + 1) / parts);
    for (Index first = row_at(before.back() * part / parts), last = 0; first < end; first = last) {
      const double dearest = before[first + 1] - before[first];
      last = std::min(end, row_at(before[first] + std::max(block_ns, 2 * dearest)));
      blocks.push_back(build_shared_rows(classes, of_node.data(), rows, first, last));
      queue.heed_stop();
    }
    return blocks;
  });
}

}  // namespace

Leaps build_leaps(const Queue& queue, const Sharing& sharing, const StepRows& p,
                  const PacedClasses& classes, const Plan& plan, double byte_limit,
                  const Leaps& earlier) {
  if (plan.powers.size() <= 1 && classes.rooms.empty()) {
    if (std::optional<Leaps> narrow = build_narrow_rows(queue, p)) return *narrow;
  }
  Leaps leaps = start_leaps(queue, p.size, classes,
                            plan.powers.empty() ? std::vector<Power>(1) : plan.powers);
  add_own_rows(queue, sharing, p, byte_limit, earlier, leaps);
  std::vector<SharedRow> rows;
  if (leaps.first_shared < classes.list.size()) {
    rows = plan.is_fixed ? fixed_shared_rows(classes, leaps.powers)
                         : dearest_first(classes, leaps.powers);
    leaps.shared_rows = share_out_rows(queue, sharing, classes, rows);
  }
  join_leaps(queue, p.size, classes, rows, leaps);
  return leaps;
}

double bytes_of(const Queue& queue, const Leaps& leaps) {
  double bytes = totals_of(queue, leaps.shared_rows).bytes();
  for (const RowBlocks& blocks : leaps.own_rows) bytes += totals_of(queue, blocks).bytes();
  const LeapTable& table = leaps.table;
  return bytes +
         double(sizeof(AliasTable) * table.listed.size() + sizeof(RareTable) * table.rare.size() +
                sizeof(double) * table.gains.size() +
                sizeof(std::uint32_t) * (leaps.kinds.size() + leaps.narrow_words.size()));
}

std::uint32_t longest_of(const Queue& queue, const Leaps& leaps) {
  const Array<AliasTable> listed = leaps.table.listed;
  const auto steps_of = KOKKOS_LAMBDA(Index k) { return listed(k).steps; };
  return std::max(1U,
                  std::uint32_t(queue.max_of("leaps::longest", Index(listed.size()), steps_of)));
}

}  // namespace fracwalk
