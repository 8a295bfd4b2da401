// The solvers whose cost does not depend on the stiffness. They factorise z − A with SuiteSparse.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "fracwalk/deterministic/field.hpp"

namespace fracwalk {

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

/// Keeps a reference. Null in a build without SuiteSparse.
std::unique_ptr<DirectSolver> make_direct_solver(const FieldProblem& problem);

}  // namespace fracwalk
