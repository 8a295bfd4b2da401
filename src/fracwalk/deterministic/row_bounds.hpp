// What the rows of a matrix tell, each by itself. It is far sooner had than a Spectrum.
#pragma once

#include "fracwalk/deterministic/rows/halo.hpp"

namespace fracwalk {

/// The same on every rank.
struct RowBounds {
  /// Collective.
  RowBounds(const HostMatrix& a, const Halo& halo);

  /// The most that any rank has, which is what sets the time.
  double rows = 0;
  double entries = 0;

  double width = 0;   ///< max_i Σ_j |a_ij|.
  double rate = 0;    ///< max_i −a_ii, or 0.
  double growth = 0;  ///< Gershgorin's bound on the rate at which the largest entry rises, or 0.
  Ordinal reach = 0;  ///< max |i − j| over the entries.
  bool is_metzler = true;  ///< Whether no entry off the diagonal is negative, but for rounding.
};

}  // namespace fracwalk
