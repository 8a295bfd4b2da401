// Finite-element codes often fix a value by a penalty: a diagonal entry such as −1e30, with a
// source to match. Taking those rows out leaves a system of ordinary stiffness.
#pragma once

#include <vector>

#include "fracwalk/deterministic/field.hpp"

namespace fracwalk {

/// A penalty outweighs all else by this factor, and fixes its value as closely.
inline constexpr double least_penalty = 1e12;

class Constraints {
 public:
  /// Collective. Empties the penalty rows and their columns, whose pull goes into the sources.
  Constraints(HostSystem& system, const Equation& equation, const Halo& halo = {});

  /// Puts the fixed values into a solution of what was left.
  void restore(Field& field) const;

 private:
  std::vector<Ordinal> rows_;
  std::vector<std::vector<double>> values_;  ///< By time, and then as `rows_`.
};

}  // namespace fracwalk
