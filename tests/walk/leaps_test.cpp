// Shared rows of powers, against powers that are multiplied out node by node.
#include <cmath>
#include <set>

#include "fracwalk/walk/graph/distances.hpp"
#include "fracwalk/walk/tables/ladder.hpp"
#include "support/catch.hpp"
#include "support/systems.hpp"

namespace fracwalk::testing {
namespace {

HostMatrix step_of(const Grid& grid) {
  const HostMatrix a = grid_system(grid).a;
  return step_matrix(a, std::vector<double>(a.rows, max_magnitude(diagonal(a))));
}

std::size_t class_count(const HostMatrix& p, std::uint32_t reach) {
  const std::vector<Ordinal> leader =
      to_host(Surroundings(Queue(), to_device("p", p)).classes(reach).leader);
  return std::set<Ordinal>(leader.begin(), leader.end()).size();
}

struct Leap {
  std::uint32_t steps;
  double mean;
};

/// For each node, the longest leap within `left` steps and the mean payoff after it, from every
/// slot.
std::vector<Leap> read_leaps(const LeapTable& table, std::uint32_t left, const Vector& payoffs) {
  return to_host(Queue().array_of<Leap>(
      "read_leaps", table.sink, KOKKOS_LAMBDA(Index node) {
        Leap leap{0, 0};
        for (const std::uint32_t bits : {1U, 0U}) {
          const std::uint32_t index = table.rule.first_table(left, bits) + table.kinds(node);
          const AliasTable alias = table.tables(index);
          const double share =
              (bits == 0 ? 1.0 : AliasTable::rare_odds - 1) / AliasTable::rare_odds;
          for (const Slot* slot = alias.slots; slot < alias.slots + alias.width; ++slot) {
            for (std::uint32_t side = 0; side < 2; ++side) {
              const std::uint32_t target = std::uint32_t(node) + slot->offsets[side];
              if (target >= table.sink) continue;
              const double first = slot->threshold * 0x1p-32;
              leap.mean += share * (side == 0 ? first : 1 - first) / alias.width * payoffs(target);
            }
          }
          leap.steps = alias.steps;
        }
        return leap;
      }));
}

/// Checks every node's leap for every rung, and returns the share of nodes that have the top one.
double check_leaps(const HostMatrix& p, const std::vector<Rung>& rungs) {
  const Queue queue;
  Ladder ladder(queue, to_device("p", p));
  const OwnedLeaps owned = join_rungs(queue, ladder.climb(rungs, 1e9), p.rows);

  std::vector<std::vector<double>> powers(1);
  for (Ordinal i = 0; i < p.rows; ++i) powers[0].push_back(to_uniform(scramble(i + 1)));
  while (powers.size() <= rungs.back().steps) {
    std::vector<double> next(p.rows);
    for (Ordinal i = 0; i < p.rows; ++i) {
      for (Offset k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
        next[i] += p.value[k] * powers.back()[p.column[k]];
      }
    }
    powers.push_back(next);
  }

  double at_top = 0;
  for (const Rung& rung : rungs) {
    const std::vector<Leap> leaps = read_leaps(owned.table, rung.steps, to_device("u", powers[0]));
    double worst = 0;
    for (Ordinal i = 0; i < p.rows; ++i) {
      if (leaps[i].steps < 1 || leaps[i].steps > rung.steps) FAIL("a leap does not fit");
      worst = std::max(worst, std::abs(leaps[i].mean - powers[leaps[i].steps][i]));
      at_top += leaps[i].steps == rungs.back().steps ? 1 : 0;
    }
    CAPTURE(rung.steps);
    CHECK(worst < 4 * leap_tolerance);
  }
  return at_top / p.rows;
}

/// Each reaches `spread` √steps hops. Only the first serves lone nodes.
std::vector<Rung> doublings(std::uint32_t top, double spread) {
  std::vector<Rung> rungs{{}};
  for (std::uint32_t steps = 2; steps <= top; steps *= 2) {
    rungs.push_back({steps, std::min(steps, std::uint32_t(spread * std::sqrt(steps))), 2});
  }
  return rungs;
}

}  // namespace

TEST_CASE("A grid has a class for each distance from a wall, up to the reach") {
  const std::uint32_t reach = GENERATE(1, 2, 7);
  const std::size_t along_an_axis = 2 * reach + 1;
  CHECK(class_count(step_of({{50}}), reach) == along_an_axis);
  CHECK(class_count(step_of({{30, 20}, false}), reach) == along_an_axis * along_an_axis);
  CHECK(class_count(step_of({{16, 17, 18}, true, 0.3}), reach) == std::pow(along_an_axis, 3));
  CHECK(class_count(step_of({{30, 20}, true, 0, 1, 0.5}), reach) == 600);
}

TEST_CASE("Rows are alike whatever their last bits, but not if their sums differ") {
  HostMatrix p = step_of({{50}});
  const Offset middle = p.row_start[25];
  p.value[middle] += 1e-12;
  p.value[middle + 1] -= 1e-12;
  CHECK(class_count(p, 1) == 3);
  p.value[middle + 1] -= 1e-12;
  CHECK(class_count(p, 1) == 4);
}

TEST_CASE("Every node's leaps are rows of the powers, in any dimension and beside any wall") {
  CHECK(check_leaps(step_of({{3000}, GENERATE(true, false)}), doublings(4096, 7)) > 0.5);
  CHECK(check_leaps(step_of({{130, 140}, false, 0, 0.1}), doublings(64, 7)) > 0.1);
  CHECK(check_leaps(step_of({{150, 60}, true, 0.5}), doublings(32, 7)) > 0.5);
  CHECK(check_leaps(step_of({{22, 23, 24}}), doublings(8, 7)) > 0.5);
  CHECK(check_leaps(step_of({{20, 20}, true, 0, 1, 0.5}),
                    {{}, {2, 2, 1}, {4, 4, Rung::nobody}, {6, 6, 1}}) == 1);
}

TEST_CASE("A row that goes beyond its class's reach is not shared") {
  // Strong drift takes paths much farther than √steps.
  CHECK(check_leaps(step_of({{600}, true, 1.8}), doublings(256, 7)) < 0.1);

  // Paths go round rings of eight and end where they began, but one ring leaks on its far side.
  std::vector<Triplet> rings(32);
  for (Ordinal i = 0; i < 32; ++i) rings[i] = {i, i / 8 * 8 + (i + 1) % 8, i == 14 ? 0.5 : 1};
  check_leaps(from_triplets(32, 32, rings), {{}, {2, 2, 2}, {4, 2, 2}, {8, 2, 2}});
}

TEST_CASE("A shuffled grid is renumbered so that runs of nodes are compact") {
  const HostMatrix p = step_of({{128, 128}, true, 0, 1, 0, /*is_shuffled=*/true});
  const std::vector<Ordinal> place = to_host(local_numbering(Queue(), to_device("p", p), 0).place);
  CHECK(std::set<Ordinal>(place.begin(), place.end()).size() == place.size());
  double within_runs = 0;
  for (Ordinal i = 0; i < p.rows; ++i) {
    for (Offset k = p.row_start[i]; k < p.row_start[i + 1]; ++k) {
      within_runs += place[i] / 1024 == place[p.column[k]] / 1024 ? 1 : 0;
    }
  }
  // Squares of 32 by 32 would keep 98% of the edges, and the shuffled numbers keep 6%.
  CHECK(within_runs / double(p.value.size()) > 0.85);
}

}  // namespace fracwalk::testing
