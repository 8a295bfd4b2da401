// A few outputs of one system, for many equations. The Krylov space of a shift does not depend on
// the equation, so it is kept, and each further equation is a small dense problem.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fracwalk/deterministic/field.hpp"

namespace fracwalk {

/// For one process, and one order in all rows. Its test of convergence has none of the solver's
/// guards against growth and stiffness, so a final answer should come from a whole solve.
class KeptSpaces {
 public:
  virtual ~KeptSpaces() = default;

  /// By time and then output, as are the `tolerances`, or nothing where the spaces fail. Without
  /// tolerances they stay as the last call left them, so the values are smooth in the equation.
  [[nodiscard]] virtual std::optional<std::vector<double>> solve(
      const Equation& equation, const std::vector<double>& tolerances, Poll poll) = 0;
};

/// Every equation must be checked and settled, with the times of `first`: positive and ascending.
/// Null where the build has no shifted solver, or the series should be faster over a whole fit.
std::unique_ptr<KeptSpaces> keep_spaces(const HostSystem& system, const Equation& first,
                                        const HostMatrix& outputs);

/// The same, in a build that has one.
std::unique_ptr<KeptSpaces> make_kept_spaces(const HostSystem& system, const Equation& first,
                                             const HostMatrix& outputs);

}  // namespace fracwalk
