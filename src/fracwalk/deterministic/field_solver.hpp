// The choice between the polynomial series, whose cost goes with the stiffness, and the direct
// solvers, whose cost goes with the fill of the factors.
#pragma once

#include <memory>
#include <optional>

#include "fracwalk/core/error.hpp"
#include "fracwalk/deterministic/direct/direct.hpp"

namespace fracwalk {

class FieldSolver {
 public:
  /// Keeps a reference.
  explicit FieldSolver(const FieldProblem& problem);

  /// Why no solver can take the problem. Then neither `cost` nor `solve` may be called.
  [[nodiscard]] const std::optional<SettingError>& refusal() const { return refusal_; }

  /// A hopeful guess at `cost`, which spares the analysis of the fill.
  [[nodiscard]] double least_seconds() const;

  /// Of the solver that goes first.
  const FieldCost& cost() { return starts_direct() ? direct_cost_ : series_cost_; }

  /// Where that one keeps too few digits, the other has its turn.
  [[nodiscard]] Field solve();

 private:
  bool starts_direct();
  [[nodiscard]] bool has_sharp_fronts() const;
  /// Whether a direct solver fits the memory and is expected to take less.
  bool direct_beats(double seconds);
  [[nodiscard]] SettingError no_solver_fits() const;

  const FieldProblem& problem_;
  std::optional<SettingError> refusal_;
  FieldCost series_cost_;
  bool series_loses_digits_ = false;
  FieldCost direct_cost_;
  bool is_analysed_ = false;
  std::unique_ptr<DirectSolver> direct_;
  std::optional<bool> starts_direct_;
};

}  // namespace fracwalk
