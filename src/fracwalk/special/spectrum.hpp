// What one pass over a matrix tells of its eigenvalues. Columns are weighed by the mass B.
#pragma once

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/host_system.hpp"
#include "fracwalk/special/laplace_symbol.hpp"

namespace fracwalk {

struct Spectrum {
  /// `horizon` is that of the last time. Several `ranks` each give their own rows, which are those
  /// of the initial vector, and after them the entries that other rows have in their columns.
  Spectrum(const HostSystem& system, double horizon, const Communicator& ranks = {});

  /// About how many radians a mode can turn through by this time, and still count.
  [[nodiscard]] double turning(const LaplaceSymbol& symbol, double time) const;

  bool is_symmetric = true;  ///< Of B A, but for rounding.
  double growth_bound = 0;   ///< Gershgorin's, on the real parts.
  /// The same without the magnitudes, which is a bound where no off-diagonal entry is negative.
  double likely_growth = 0;
  /// v² / 2c for drift and diffusion, on any mesh: |Im λ|² is at most about 2 |Re λ| times this.
  double drift_rate = 0;
};

/// 0 where the matrix has none.
double entry_of(const HostMatrix& a, Ordinal row, Ordinal column);

}  // namespace fracwalk
