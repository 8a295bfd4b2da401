#include "fracwalk/walk/model/walk_problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/walk/graph/distances.hpp"
#include "fracwalk/walk/model/balance.hpp"

namespace fracwalk {
namespace {

/// The hops that the terms' non-zero values need to get to each node.
std::vector<Ordinal> hops_from_terms(const WalkProblem& problem, const Matrix& a_transposed) {
  std::vector<Ordinal> sources;
  for (Ordinal i = 0; i < problem.nodes(); ++i) {
    if (problem.terms.front().shape[i] != 0 || problem.terms.back().shape[i] != 0) {
      sources.push_back(i);
    }
  }
  return to_host(distances(problem.queue, a_transposed, sources));
}

std::vector<double> mass_that_balances(const WalkProblem& problem) {
  const MatrixRows rows(problem.a);
  const double fastest_growth = problem.queue.max_of(
      "balance::growth", problem.nodes(), KOKKOS_LAMBDA(Index row) {
        double sum = 0;
        for (Offset k = rows.start[row]; k < rows.start[row + 1]; ++k) sum += rows.value[k];
        return sum;
      });
  // Most matrices need none, and are spared the copy for the sweeps, which are sequential.
  if (fastest_growth * problem.horizon() < 0.5) return {};
  return balancing_mass(to_host(problem.a), problem.horizon());
}

void carry_mass(WalkProblem& problem, std::vector<double> mass) {
  const double largest = max_magnitude(mass);
  for (std::size_t i = 0; i < mass.size(); ++i) {
    mass[i] /= largest;
    for (Term& term : problem.terms) term.shape[i] *= mass[i];
  }
  const Vector b = to_device("fracwalk::mass", mass);
  const MatrixRows rows(problem.a);
  const auto values = problem.a.values;
  problem.queue.for_each(
      "balance::carry_mass", problem.nodes(), KOKKOS_LAMBDA(Index row) {
        for (Offset k = rows.start[row]; k < rows.start[row + 1]; ++k) {
          values(k) *= b(rows.column[k]) / b(row);
        }
      });
  problem.mass = std::move(mass);
}

}  // namespace

double WalkProblem::horizon() const { return std::pow(times.back(), alpha); }

TallyLayout WalkProblem::layout() const {
  if (full_vector()) return {times.size(), outputs(), std::min<std::size_t>(16, outputs()), 1};
  return {times.size(), outputs(), 0, std::uint32_t(outputs())};
}

WalkProblem make_walk_problem(const Queue& queue, const System& system, const Options& options) {
  WalkProblem problem;
  problem.queue = queue;
  problem.terms = solution_terms(to_host(system.initial), to_host(system.source), options.equation);
  problem.entries = options.entries;
  problem.alpha = options.equation.alpha;
  problem.times = options.equation.times;
  problem.a = transposed(queue, system.a);
  const std::vector<Ordinal> hops = hops_from_terms(problem, problem.a);

  if (!problem.full_vector()) {
    problem.a = system.a;
    for (const Ordinal entry : problem.entries) {
      problem.reachable.push_back(hops[entry] != unreached);
    }
    return problem;
  }
  for (const Ordinal count : hops) problem.reachable.push_back(count != unreached);
  // The classic walk stays as the paper has it.
  if (options.method == Method::classic) return problem;
  std::vector<double> mass =
      system.mass.size() > 0 ? to_host(system.mass) : mass_that_balances(problem);
  if (!mass.empty()) carry_mass(problem, std::move(mass));
  return problem;
}

SampledTerm sample(const WalkProblem& problem, std::size_t term, std::vector<double> shape) {
  double size = 0;
  for (const double value : shape) {
    size = problem.full_vector() ? size + std::abs(value) : std::max(size, std::abs(value));
  }
  for (double& value : shape) value /= size;
  SampledTerm sampled{std::move(shape), {}, {}, {}};
  for (const double time : problem.times) {
    const long double scale = problem.terms[term].scale(problem.alpha, time) * size;
    sampled.scale.push_back(scale);
    sampled.bounds.push_back({scale, scale});
  }
  return sampled;
}

std::vector<SampledTerm> sample_whole(const WalkProblem& problem) {
  std::vector<SampledTerm> terms;
  for (std::size_t term = 0; term < problem.terms.size(); ++term) {
    terms.push_back(sample(problem, term, problem.terms[term].shape));
  }
  return terms;
}

ScoreBounds joint_bounds(const std::vector<SampledTerm>& terms, std::size_t time) {
  ScoreBounds joint;
  for (const SampledTerm& term : terms) {
    joint.one_score = std::max(joint.one_score, term.bounds[time].one_score);
    joint.one_path += term.bounds[time].one_path;
  }
  return joint;
}

std::vector<double> start_chances(const WalkProblem& problem,
                                  const std::vector<SampledTerm>& terms) {
  std::vector<double> chances(problem.nodes());
  for (const Ordinal entry : problem.entries) chances[entry] += 1 / double(problem.outputs());
  if (!problem.full_vector()) return chances;
  for (const SampledTerm& term : terms) {
    for (Ordinal i = 0; i < problem.nodes(); ++i) {
      chances[i] += std::abs(term.shape[i]) / double(terms.size());
    }
  }
  return chances;
}

std::vector<Ordinal> typical_starts(std::vector<double> chances, int count) {
  std::partial_sum(chances.begin(), chances.end(), chances.begin());
  std::vector<Ordinal> starts(count);
  for (int k = 0; k < count; ++k) {
    const double quantile = (k + 0.5) / count * chances.back();
    starts[k] = std::lower_bound(chances.begin(), chances.end(), quantile) - chances.begin();
  }
  return starts;
}

}  // namespace fracwalk
