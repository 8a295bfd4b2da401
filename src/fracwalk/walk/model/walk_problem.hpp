// A system as a walk sees it. An output is w · f(A) u, so paths may go either way: from w along the
// rows of A to score u, or forward from u along its columns to score w.
#pragma once

#include <algorithm>
#include <vector>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/core/options.hpp"
#include "fracwalk/special/terms.hpp"
#include "fracwalk/walk/tables/step_rows.hpp"
#include "fracwalk/walk/tally.hpp"

namespace fracwalk {

/// `values` means that B A is symmetric, for the mass B that a forward walk would carry.
enum class Mirroring { unknown, none, pattern, values };

struct WalkProblem {
  Matrix system;  ///< A.
  /// Paths move along its rows. It is A or, forward, (B A B⁻¹)ᵀ: paths then carry B y, which
  /// diffusion conserves, so their weights do not vary with the size of the cells.
  Matrix a;
  RowSummary rows;  ///< Of `a`.
  bool is_forward = false;
  Vector mass;  ///< B over its largest value. Empty where paths carry none.
  double mean_mass = 1;

  Mirroring symmetry = Mirroring::unknown;
  /// Has the pattern of Aᵀ, along which a vector spreads. Empty before `find_incoming`.
  Matrix incoming;
  bool has_zeros = false;  ///< Whether any term has one.

  std::vector<Term> terms;
  HostMatrix weights;  ///< A row for each entry or functional. None for the full vector.
  /// What each row is divided by, to give the chances of starting or else the payoffs.
  std::vector<double> weight_sizes;
  std::vector<bool> reachable;  ///< For each output, whether any path can score there.

  bool is_classic = false;  ///< Its paths lose weight where others are absorbed.
  double alpha = 1;         ///< 1 with a `derivative`, which only the leap walk takes.
  /// Where the order varies, α is the least, and row i of A and of the sources is multiplied by
  /// t^(α_i − α) for the last time. Otherwise empty.
  std::vector<double> orders;
  double least_jump_rate = 0;  ///< Where that is above a node's own, some of its jumps stay put.
  std::vector<double> times;   ///< Positive and ascending.

  [[nodiscard]] bool full_vector() const { return weights.rows == 0; }
  [[nodiscard]] Ordinal nodes() const { return system.numRows(); }
  [[nodiscard]] std::size_t outputs() const { return full_vector() ? nodes() : weights.rows; }
  /// Of −a_ii, over the nodes.
  [[nodiscard]] double mean_rate() const { return std::max(rows.total_rate / nodes(), 1e-300); }
  /// Whether a step of P at this rate can add to a path's weight.
  [[nodiscard]] bool has_gains(double rate) const {
    return rows.excess > unit_sum_tolerance * rate;
  }
  /// Of the last time: t^α, for one order.
  [[nodiscard]] double horizon() const;
  /// For the renewal walk: about what a source adds up to within a lag, as a share of t^α.
  [[nodiscard]] double usual_sum(double lag) const;
  [[nodiscard]] TallyLayout layout() const;
};

/// With paths from the outputs. The system's rows must be normal, and `rows` their summary.
WalkProblem make_walk_problem(const Queue& queue, const System& system, const RowSummary& rows,
                              const Options& options);

/// Sets the problem's `symmetry` and `incoming`, unless they are known. `mass` is the system's.
void find_incoming(const Queue& queue, const Vector& mass, WalkProblem& problem);

/// The same problem with paths that go forward. `mass` is the system's, which may be empty.
WalkProblem turned_forward(const Queue& queue, WalkProblem problem, const Vector& mass);

/// The values of a vector at the columns of the problem's weights.
std::vector<double> at_weights(const Queue& queue, const WalkProblem& problem,
                               const Vector& vector);

/// The weights over their sizes and, for forward paths, over the mass.
HostMatrix scaled_weights(const Queue& queue, const WalkProblem& problem);

}  // namespace fracwalk
