#include "fracwalk/walk/predict/heavy_paths.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fracwalk {
namespace {

using Means = HeavyPaths::Means;

/// Each band ends where this share of the paths is longer.
constexpr std::array<double, 3> band_tails{1e-2, 1e-4, 1e-8};
/// In moves. A larger table is followed only where one step can make a path heavy.
constexpr double cheap_table = 2e6;
constexpr double heavy_gain = 4;
constexpr double followed_moves = 1e7;

struct MeansTotal {
  double score = 0;
  double square = 0;

  KOKKOS_INLINE_FUNCTION MeansTotal& operator+=(const MeansTotal& other) {
    return *this = {score + other.score, square + other.square};
  }
};

MeansTotal total_of(const Queue& queue, const NodeMeans& means) {
  return queue.sum_of<MeansTotal>(
      "heavy::total", Index(means.size()), KOKKOS_LAMBDA(Index node) {
        return MeansTotal{std::fabs(means(node).weight) + 1e-200, means(node).square + 1e-200};
      });
}

void add_to_band(const Queue& queue, const NodeMeans& means, Means factors,
                 const Array<Means>& band) {
  queue.for_each(
      "heavy::add", Index(band.size()), KOKKOS_LAMBDA(Index node) {
        band(node).score += factors.score * means(node).weight;
        band(node).square += factors.square * smaller(means(node).square, 1e200);
      });
}

/// Forward, the chances of starting. Otherwise the payoffs.
NodeMeans means_of_terms(const Queue& queue, const Sampled& sampled, const Array<Ordinal>& node) {
  const Index nodes = sampled.problem.nodes();
  const bool is_forward = sampled.problem.is_forward;
  NodeMeans means = queue.filled<WeightMeans>("heavy::start", nodes + 1);
  for (const TermShape& shape : sampled.shapes) {
    queue.for_each(
        "heavy::start", nodes, KOKKOS_LAMBDA(Index i) {
          const double size = std::fabs(shape(node.size() > 0 ? node(i) : i)) / shape.size;
          means(i).weight += size;
          means(i).square += is_forward ? size : size * size;
        });
  }
  return means;
}

/// By node, the means of the paths of each band. Beyond the steps that are affordable the means
/// keep their shape, and grow as they last did.
std::array<Array<Means>, 3> follow(const Queue& queue, const PathLaw& law, MeanWeights means) {
  const auto nodes = Index(means.now().size()) - 1;
  const double affordable =
      std::max(8.0, followed_moves / (law.stepping.moves + double(nodes) + 1000));
  std::array<Array<Means>, 3> bands;
  for (Array<Means>& band : bands) band = queue.filled<Means>("heavy::band", nodes);

  std::size_t band = 0;
  Means due;  // What the present means have yet to add to the band.
  const auto flush = [&] {
    if (due.square > 0) add_to_band(queue, means.now(), std::exchange(due, {}), bands[band]);
  };
  std::vector<MeansTotal> totals{total_of(queue, means.now())};
  const std::vector<double> chances = law.group_chances();
  double tail = 1;
  for (std::size_t group = 0; group < chances.size() && tail > band_tails.back(); ++group) {
    for (; tail <= band_tails[band]; ++band) flush();
    const double steps = std::floor(double(group) * law.steps_a_group());
    while (double(totals.size()) <= std::min(steps, affordable)) {
      flush();
      means.step();
      totals.push_back(total_of(queue, means.now()));
    }
    // Over two steps, since a walk on a grid alternates between two sets of nodes.
    const MeansTotal& then = totals[totals.size() - std::min<std::size_t>(3, totals.size())];
    const double beyond = (steps + 1 - double(totals.size())) / 2;
    due.score += chances[group] * std::pow(std::min(1.0, totals.back().score / then.score), beyond);
    due.square +=
        chances[group] * std::min(std::pow(totals.back().square / then.square, beyond), 1e100);
    tail -= chances[group];
  }
  flush();
  return bands;
}

}  // namespace

HeavyPaths::HeavyPaths(const Queue& queue, const Sampled& sampled, const PathLaw& law,
                       const Numbering& numbering) {
  if (!law.can_grow() || (law.stepping.moves > cheap_table && law.largest_gain() < heavy_gain)) {
    return;
  }
  const WalkSystem& problem = sampled.problem;
  // The means go from the terms to the outputs: with the paths, or against them.
  const auto directed = [&](const Stepping& step) {
    return problem.is_forward ? step.reversed() : step;
  };
  std::vector<Stepping> leftovers(law.leftovers.size());
  std::transform(law.leftovers.begin(), law.leftovers.end(), leftovers.begin(), directed);
  const std::array<Array<Means>, 3> bands = follow(
      queue, law,
      {queue, directed(law.stepping), leftovers, means_of_terms(queue, sampled, numbering.node)});

  const std::vector<Ordinal> places = to_host(numbering.place);
  const HostMatrix weights = scaled_weights(queue, problem);
  for (std::size_t band = 0; band < bands.size(); ++band) {
    const std::vector<Means> by_place = to_host(bands[band]);
    const auto at = [&](std::size_t node) {
      return by_place[places.empty() ? node : places[node]];
    };
    for (std::size_t output = 0; output < problem.outputs(); ++output) {
      Means& means = bands_[band].emplace_back(problem.full_vector() ? at(output) : Means{});
      if (problem.full_vector()) continue;
      for (Offset k = weights.row_start[output]; k < weights.row_start[output + 1]; ++k) {
        const double size = std::abs(weights.value[k]);
        means.score += size * at(weights.column[k]).score;
        means.square += size * (problem.is_forward ? size : 1) * at(weights.column[k]).square;
      }
    }
  }
}

// The mean comes from paths with a weight of about square / score. Where many such are expected,
// a few of them are the unseen part. Where less than one is, the whole mean is.
long double HeavyPaths::unseen(std::size_t output, const ScoreBounds& bounds,
                               long double paths) const {
  constexpr double missed_paths = 2;
  long double sum = 0;
  for (const std::vector<Means>& band : bands_) {
    if (band.empty() || band[output].score == 0 || bounds.one_score == 0) continue;
    const double score = std::abs(band[output].score);
    const long double few = missed_paths * bounds.one_score * band[output].square / score / paths;
    sum += 1 / (1 / (score * bounds.one_path) + 1 / few);
  }
  return sum;
}

}  // namespace fracwalk
