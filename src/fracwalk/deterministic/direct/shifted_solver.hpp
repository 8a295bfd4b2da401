// Solving (diag(shifts) − A) x = b, by factors or by multigrid.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "fracwalk/deterministic/direct/direct.hpp"

namespace fracwalk {

/// For double and std::complex<double>. Its calls are collective, on a rank's own rows.
template <class Scalar>
class ShiftedSolver {
 public:
  using Values = std::vector<Scalar>;

  virtual ~ShiftedSolver() = default;

  /// Whether a solve takes the longer the more digits it is asked for.
  [[nodiscard]] virtual bool is_iterative() const = 0;
  /// With solves to so many digits.
  [[nodiscard]] virtual InverseCost cost(double digits) const = 0;

  /// False where it finds that it cannot solve with them.
  [[nodiscard]] virtual bool set_shifts(Values shifts) = 0;
  /// Aims at an error of `tolerance` times the solution's largest entry.
  [[nodiscard]] virtual Values solve(const Values& right_side, double tolerance) = 0;

  /// The error of the last solution, as such a share. Infinite where it has no digit.
  [[nodiscard]] virtual double noise() const = 0;
  /// What rounding a right side of mixed signs adds to that share, for its solution `x`. It is
  /// large where gains and losses cancel in a body that keeps what is left over.
  [[nodiscard]] virtual double cancellation_noise(const Values& right_side, const Values& x) = 0;

  /// Solves with the factors, or cycles of multigrid.
  [[nodiscard]] virtual std::uint64_t steps() const = 0;
  /// Whether an iteration has failed to converge.
  [[nodiscard]] virtual bool has_stalled() const { return false; }
  /// As `exact_row_sums` gives them.
  [[nodiscard]] virtual const std::vector<double>& row_sums() const = 0;
};

/// Keeps a reference. The problem must have that inverse.
template <class Scalar>
std::unique_ptr<ShiftedSolver<Scalar>> make_shifted_solver(const FieldProblem& problem,
                                                           const Spectrum& spectrum,
                                                           Inverse inverse);

}  // namespace fracwalk
