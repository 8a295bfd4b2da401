// The solvers whose cost does not depend on the stiffness. They solve with z − A.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "fracwalk/deterministic/field.hpp"

namespace fracwalk {

/// How z − A is solved with: SuiteSparse's on one rank, or hypre's on any number.
enum class Inverse { factors, multigrid };

/// By a model with fixed constants.
struct InverseCost {
  double bytes;
  double analysis_seconds;
  double shift_seconds;  ///< For each z.
  double solve_seconds;
};

struct FieldCost {
  std::string strategy;
  double seconds = 0;
  double steps = 0;
  double bytes = 0;
};

class DirectSolver {
 public:
  virtual ~DirectSolver() = default;
  [[nodiscard]] virtual FieldCost cost() = 0;
  /// May give up once it has spent `budget` seconds, as the model of costs counts them.
  [[nodiscard]] virtual std::optional<Field> solve(double budget) = 0;
};

/// Whether this build has the library.
bool is_built_with(Inverse inverse);

/// Collective. Whether it can be used on these ranks, and the problem's routes allow it.
bool has_inverse(const FieldProblem& problem, Inverse inverse);

/// Keeps a reference. Null where the problem does not have that inverse.
std::unique_ptr<DirectSolver> make_direct_solver(const FieldProblem& problem, Inverse inverse);

}  // namespace fracwalk
