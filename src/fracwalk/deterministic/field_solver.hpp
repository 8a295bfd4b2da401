// The choice between the polynomial series, whose cost goes with the stiffness, and the direct
// solvers, whose cost goes with the fill of the factors or, with multigrid, with the entries.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "fracwalk/core/error.hpp"
#include "fracwalk/deterministic/direct/direct.hpp"

namespace fracwalk {

/// Its calls are collective.
class FieldSolver {
 public:
  /// Keeps a reference.
  explicit FieldSolver(const FieldProblem& problem);

  /// Why no solver can take the problem. Then neither `cost` nor `solve` may be called.
  [[nodiscard]] const std::optional<SettingError>& refusal() const { return refusal_; }

  /// Hopeful, and as if one rank had all the rows. It spares the analysis of the fill.
  [[nodiscard]] double guessed_seconds_of_factors() const;

  /// What would be far faster, if this build or process had it.
  [[nodiscard]] std::optional<std::string> advice();

  /// Of the solver that goes first.
  const FieldCost& cost() { return starts_direct() ? direct_->cost : series_cost_; }

  /// Where that one keeps too few digits, the others have their turn.
  [[nodiscard]] Field solve();

 private:
  struct Candidate {
    bool is_priced = false;
    std::unique_ptr<DirectSolver> solver;  ///< Null where there is none, or it does not fit.
    FieldCost cost;
  };

  bool starts_direct();
  [[nodiscard]] bool has_sharp_fronts() const;
  /// Whether a direct solver fits the memory and is expected to take less. If so `direct_` is the
  /// best.
  bool direct_beats(double seconds);
  void price(Candidate& candidate, Inverse inverse);
  [[nodiscard]] double factorisations() const;
  [[nodiscard]] std::string why_no_multigrid() const;
  [[nodiscard]] SettingError no_solver_fits() const;

  const FieldProblem& problem_;
  double gain_of_threads_;
  std::optional<SettingError> refusal_;
  FieldCost series_cost_;
  bool series_loses_digits_ = false;
  Candidate factors_;
  Candidate multigrid_;
  Candidate* direct_ = nullptr;
  std::optional<bool> starts_direct_;
};

}  // namespace fracwalk
