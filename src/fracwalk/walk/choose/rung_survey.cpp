#include "fracwalk/walk/choose/rung_survey.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/walk/graph/distances.hpp"

namespace fracwalk {
namespace {

/// Paths are taken to visit all nodes alike, but that they thin out towards an absorbing wall.
std::vector<double> expected_visits(const Queue& queue, const Matrix& p, double steps) {
  std::vector<double> visits(p.numRows(), 1);
  const double layer = std::sqrt(steps) / 2;
  if (layer > 4) {
    const MatrixRows rows(p);
    const std::vector<double> sums = to_host(queue.array_of<double>(
        "survey::sums", p.numRows(), KOKKOS_LAMBDA(Index row) { return rows.absolute_sum(row); }));
    std::vector<Ordinal> wall;
    for (Ordinal i = 0; i < p.numRows(); ++i) {
      if (sums[i] < 0.99) wall.push_back(i);
    }
    const std::vector<Ordinal> hops = to_host(distances(queue, p, wall));
    for (Ordinal i = 0; i < p.numRows(); ++i) {
      if (hops[i] != unreached) visits[i] = std::min(1.0, (hops[i] + 1) / layer);
    }
  }
  const double total = std::accumulate(visits.begin(), visits.end(), 0.0);
  for (double& share : visits) share /= total;
  return visits;
}

}  // namespace

RungSurvey::RungSurvey(const Queue& queue, Ladder& ladder, double steps)
    : queue_(queue), ladder_(ladder), visits_(expected_visits(queue, ladder.p(), steps)) {
  const Ordinal nodes = ladder.p().numRows();
  constexpr Ordinal count = 32;
  for (Ordinal k = 0; k < std::min(count, nodes); ++k) {
    samples_.push_back(nodes <= count ? k : Ordinal(to_uniform(scramble(k + golden_step)) * nodes));
  }
}

const RowPrice& RungSurvey::row_price(std::uint32_t steps) {
  const auto [known, is_new] = row_prices_.try_emplace(steps);
  RowPrice& price = known->second;
  if (!is_new) return price;

  const std::vector<PowerRow> rows = to_host(
      build_power_rows(queue_, ladder_.p(), to_device("fracwalk::survey", samples_), steps)->rows);
  const auto count = double(rows.size());
  for (const PowerRow& row : rows) {
    const double slots = row.likely.width + (row.is_split() ? row.rare.width : 0);
    price.work += row.work / count;
    price.bytes += (slots * sizeof(Slot) + 2 * sizeof(AliasTable)) / count;
    price.likely_bytes += double(row.likely.width * sizeof(Slot) + sizeof(AliasTable)) / count;
    price.reach = std::max(price.reach, row.reach);
    price.gain = std::max(price.gain, row.gain);
  }

  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t left, std::size_t right) {
    return std::pair(rows[left].reach, rows[left].work) >
           std::pair(rows[right].reach, rows[right].work);
  });
  order.resize(std::size_t(std::clamp(2e6 / price.work, 1.0, count)));
  const std::vector<Ordinal> tried = std::exchange(samples_, {});
  for (const std::size_t k : order) samples_.push_back(tried[k]);
  return price;
}

const std::map<std::uint32_t, ClassGroup>& RungSurvey::groups(std::uint32_t reach) {
  const auto [known, is_new] = groups_.try_emplace(reach);
  if (!is_new) return known->second;
  const Classes classes = ladder_.classes(reach);
  const std::vector<Ordinal> leader = to_host(classes.leader);
  const std::vector<Ordinal> members = to_host(classes.members);
  std::vector<double> shares(leader.size());
  for (std::size_t node = 0; node < leader.size(); ++node) shares[leader[node]] += visits_[node];
  for (std::size_t node = 0; node < leader.size(); ++node) {
    if (members[node] == 0) continue;
    ClassGroup& group = known->second[members[node]];
    ++group.classes;
    group.share += shares[node];
  }
  return known->second;
}

RungPrice RungSurvey::price(const Rung& rung) {
  RungPrice price{rung, row_price(rung.steps), 0, 0};
  for (const auto& [members, group] : groups(rung.reach)) {
    if (members < rung.least_members) continue;
    price.rows += group.classes;
    price.share += group.share;
  }
  return price;
}

}  // namespace fracwalk
