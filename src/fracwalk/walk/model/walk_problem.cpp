#include "fracwalk/walk/model/walk_problem.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/walk/graph/distances.hpp"
#include "fracwalk/walk/model/balance.hpp"

namespace fracwalk {
namespace {

struct Asymmetry {
  Index unmatched = 0;  ///< Entries below the diagonal, less those above it that have a mirror.
  bool lacks_mirror = false;
  bool differs = false;

  KOKKOS_INLINE_FUNCTION Asymmetry& operator+=(const Asymmetry& other) {
    return *this = {unmatched + other.unmatched, lacks_mirror || other.lacks_mirror,
                    differs || other.differs};
  }
};

/// It spares most problems the transpose, which takes far longer and as much memory as A.
Mirroring symmetry_of(const Queue& queue, const Matrix& a, const Vector& mass) {
  const MatrixRows rows(a);
  const auto of_row = KOKKOS_LAMBDA(Index row) {
    Asymmetry own;
    double allowed = 0;
    for (Offset k = rows.start[row]; k < rows.start[row + 1]; ++k) {
      const Ordinal column = rows.column[k];
      own.unmatched += column < row ? 1 : column > row ? -1 : 0;
      if (column == row) allowed = 0x1p-48 * std::fabs(rows.value[k]);
      if (column <= row) continue;
      Offset mirror = rows.start[column];
      for (Offset count = rows.start[column + 1] - mirror; count > 1; count -= count / 2) {
        mirror += rows.column[mirror + count / 2] <= row ? count / 2 : 0;
      }
      if (mirror == rows.start[column + 1] || rows.column[mirror] != row) {
        return Asymmetry{0, true, true};
      }
      const double ratio = mass.size() > 0 ? mass(column) / mass(row) : 1;
      own.differs |= !(std::fabs(rows.value[mirror] * ratio - rows.value[k]) <=
                       allowed * smaller(1.0, ratio) + 0x1p-50 * std::fabs(rows.value[k]));
    }
    return own;
  };
  const auto all = queue.sum_of<Asymmetry>("matrix::symmetry", a.numRows(), of_row);
  if (all.lacks_mirror || all.unmatched != 0) return Mirroring::none;
  return all.differs ? Mirroring::pattern : Mirroring::values;
}

/// By node, 1 where any term is not zero. Empty where no term has a zero.
Array<char> support_of(const Queue& queue, const WalkProblem& problem) {
  bool has_zero = false;
  for (const Term& term : problem.terms) {
    const Vector vector = term.vector;
    const auto is_zero = KOKKOS_LAMBDA(Index node) { return vector(node) == 0; };
    has_zero = has_zero || queue.max_of("reach::zeros", problem.nodes(), is_zero) > 0;
  }
  if (!has_zero) return {};
  Array<char> support = queue.filled<char>("reach::support", problem.nodes());
  for (const Term& term : problem.terms) {
    const Vector vector = term.vector;
    queue.for_each(
        "reach::support", problem.nodes(),
        KOKKOS_LAMBDA(Index node) { support(node) |= vector(node) != 0 ? 1 : 0; });
  }
  return support;
}

std::vector<bool> outputs_within(const WalkProblem& problem, const Array<char>& nodes) {
  const std::vector<char> is_in = to_host(nodes);
  if (problem.full_vector()) return {is_in.begin(), is_in.end()};
  const HostMatrix& weights = problem.weights;
  std::vector<bool> outputs(weights.rows);
  for (Ordinal output = 0; output < weights.rows; ++output) {
    for (Offset k = weights.row_start[output]; k < weights.row_start[output + 1]; ++k) {
      outputs[output] = outputs[output] || is_in[weights.column[k]] != 0;
    }
  }
  return outputs;
}

void find_reachable(const Queue& queue, const Vector& mass, WalkProblem& problem) {
  problem.reachable.assign(problem.outputs(), true);
  const Array<char> support = support_of(queue, problem);
  if (support.size() == 0) return;
  problem.has_zeros = true;
  if (outputs_within(problem, support) == problem.reachable) return;
  find_incoming(queue, mass, problem);

  const Array<Ordinal> sources = queue.those_that(
      "reach::sources", problem.nodes(), KOKKOS_LAMBDA(Index node) { return support(node) != 0; });
  const Array<Ordinal> hops =
      Search(queue, problem.incoming, problem.nodes(), sources).finished().distance();
  queue.for_each(
      "reach::reached", problem.nodes(),
      KOKKOS_LAMBDA(Index node) { support(node) = hops(node) != unreached ? 1 : 0; });
  problem.reachable = outputs_within(problem, support);
}

/// Each entry times `factor(row, column)`. The pattern is shared.
template <class Factor>
Matrix scaled_entries(const Queue& queue, const Matrix& a, const Factor& factor) {
  const MatrixRows rows(a);
  const Vector values = Queue::unfilled<double>("matrix::scaled", a.nnz());
  queue.for_each(
      "matrix::scale", a.numRows(), KOKKOS_LAMBDA(Index row) {
        for (Offset k = rows.start[row]; k < rows.start[row + 1]; ++k) {
          values(k) = rows.value[k] * factor(row, rows.column[k]);
        }
      });
  return {"fracwalk::matrix::scaled",
          a.numRows(),
          a.numCols(),
          a.nnz(),
          values,
          a.graph.row_map,
          a.graph.entries};
}

/// See WalkProblem::orders.
System at_common_order(const Queue& queue, System system, const Equation& equation) {
  std::vector<double> powers = to_host(system.orders);
  for (double& order : powers) order = std::pow(equation.times.back(), order - equation.alpha);
  const Vector factors = to_device("fracwalk::orders::factors", powers);
  system.a = scaled_entries(
      queue, system.a, KOKKOS_LAMBDA(Index row, Ordinal /*column*/) { return factors(row); });
  std::vector<Vector*> sources{&system.source};
  for (TimedSource& source : system.timed_sources) sources.push_back(&source.shape);
  for (Vector* source : sources) {
    const Vector own = *source;
    *source = queue.array_of<double>(
        "orders::source", Index(own.size()),
        KOKKOS_LAMBDA(Index i) { return own(i) * factors(i); });
  }
  return system;
}

HostMatrix weights_over_mass(const Queue& queue, const WalkProblem& problem) {
  HostMatrix weights = problem.weights;
  if (problem.mass.size() == 0) return weights;
  const std::vector<double> masses = at_weights(queue, problem, problem.mass);
  for (std::size_t k = 0; k < masses.size(); ++k) weights.value[k] /= masses[k];
  return weights;
}

/// Chances add up to 1, and the largest payoff is 1. A single start has weight 1, as an entry's
/// has.
void set_weight_sizes(const Queue& queue, WalkProblem& problem) {
  const HostMatrix weights = weights_over_mass(queue, problem);
  problem.weight_sizes.assign(weights.rows, 0);
  for (Ordinal output = 0; output < weights.rows; ++output) {
    double& size = problem.weight_sizes[output];
    const Offset first = weights.row_start[output];
    for (Offset k = first; k < weights.row_start[output + 1]; ++k) {
      const double magnitude = std::abs(weights.value[k]);
      size = problem.is_forward ? std::max(size, magnitude) : size + magnitude;
    }
    if (weights.row_start[output + 1] == first + 1) size = weights.value[first];
  }
}

}  // namespace

double WalkProblem::horizon() const { return terms.front().symbol.horizon(times.back()); }

double WalkProblem::usual_sum(double lag) const {
  return std::max(std::pow(lag / times.back(), alpha), 1 / (least_jump_rate * horizon()));
}

TallyLayout WalkProblem::layout() const {
  return TallyLayout::of(times.size(), outputs(), full_vector());
}

WalkProblem make_walk_problem(const Queue& queue, const System& system, const RowSummary& rows,
                              const Options& options) {
  const bool order_varies = system.orders.size() > 0;
  const System common = order_varies ? at_common_order(queue, system, options.equation) : system;
  WalkProblem problem;
  problem.system = problem.a = common.a;
  problem.rows = order_varies ? summarize_rows(queue, common.a) : rows;
  problem.terms = device_terms(common, options.equation, queue);
  problem.weights = outputs_of(options, problem.nodes());
  problem.is_classic = options.method == Method::classic;
  problem.alpha = options.equation.alpha;
  problem.orders = to_host(common.orders);
  problem.times = options.equation.times;
  // The renewal walk collects a source as it jumps, so it must jump several times.
  if (order_varies && problem.terms.back().is_source) {
    problem.least_jump_rate = std::max(8 / problem.horizon(), problem.rows.slowest);
  }
  set_weight_sizes(queue, problem);
  find_reachable(queue, system.mass, problem);
  return problem;
}

void find_incoming(const Queue& queue, const Vector& mass, WalkProblem& problem) {
  if (problem.symmetry != Mirroring::unknown) return;
  problem.symmetry = symmetry_of(queue, problem.system, problem.is_classic ? Vector() : mass);
  problem.incoming =
      problem.symmetry == Mirroring::none ? transposed(queue, problem.system) : problem.system;
}

WalkProblem turned_forward(const Queue& queue, WalkProblem problem, const Vector& mass) {
  KOKKOS_ASSERT(problem.orders.empty() && !problem.is_forward);
  problem.is_forward = true;
  find_incoming(queue, mass, problem);
  const bool is_own_mirror = problem.symmetry == Mirroring::values;
  if (!is_own_mirror) {
    problem.a =
        problem.symmetry == Mirroring::none ? problem.incoming : transposed(queue, problem.a);
    problem.rows = summarize_rows(queue, problem.a);
  }

  // The classic walk stays as the paper has it.
  Vector carried = problem.is_classic ? Vector() : mass;
  // Most matrices need no balance, and are spared the copy for its sweeps, which are sequential.
  if (!problem.is_classic && mass.size() == 0 && problem.rows.growth * problem.horizon() >= 0.5) {
    carried = to_device("fracwalk::mass", balancing_mass(to_host(problem.a), problem.horizon()));
  }
  if (const auto nodes = Index(carried.size()); nodes > 0) {
    const double largest = queue.max_of(
        "mass::largest", nodes, KOKKOS_LAMBDA(Index i) { return carried(i); });
    const Vector b = problem.mass = queue.array_of<double>(
        "mass", nodes, KOKKOS_LAMBDA(Index i) { return carried(i) / largest; });
    const auto share = KOKKOS_LAMBDA(Index i) { return b(i) / double(nodes); };
    problem.mean_mass = queue.sum_of("mass::mean", nodes, share);
    if (!is_own_mirror || mass.size() == 0) {
      problem.a = scaled_entries(
          queue, problem.a,
          KOKKOS_LAMBDA(Index row, Ordinal column) { return b(column) / b(row); });
      problem.rows = summarize_rows(queue, problem.a);
      if (problem.symmetry == Mirroring::none) problem.incoming = problem.a;
    }
  }
  set_weight_sizes(queue, problem);
  return problem;
}

std::vector<double> at_weights(const Queue& queue, const WalkProblem& problem,
                               const Vector& vector) {
  const Array<Ordinal> columns = to_device("fracwalk::weights", problem.weights.column);
  return to_host(queue.array_of<double>(
      "weights::gather", Index(columns.size()),
      KOKKOS_LAMBDA(Index k) { return vector(columns(k)); }));
}

HostMatrix scaled_weights(const Queue& queue, const WalkProblem& problem) {
  HostMatrix weights = weights_over_mass(queue, problem);
  for (Ordinal output = 0; output < weights.rows; ++output) {
    for (Offset k = weights.row_start[output]; k < weights.row_start[output + 1]; ++k) {
      weights.value[k] /= problem.weight_sizes[output];
    }
  }
  return weights;
}

}  // namespace fracwalk
