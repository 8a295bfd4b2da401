// Integrals, means and probes of the solution, as linear functionals of the unknowns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fracwalk/problem/space/discretization.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

/// Its value is `fixed_part`, from the Dirichlet nodes, plus that of its functional.
struct Observable {
  std::string name;
  double fixed_part = 0;
  std::optional<Ordinal> functional = {};  ///< Empty where no unknown has a part in it.
};

struct Observables {
  std::vector<Observable> list;
  HostMatrix functionals;
};

/// Adds to the warnings of `space`.
Observables observables_on(const std::vector<ObservableSpec>& specs, Discretization& space);

}  // namespace fracwalk
