// What the rows of a matrix tell, each by itself. It is far sooner had than a Spectrum.
#pragma once

#include "fracwalk/core/host_matrix.hpp"

namespace fracwalk {

struct RowBounds {
  explicit RowBounds(const HostMatrix& a);

  double width = 0;   ///< max_i Σ_j |a_ij|.
  double rate = 0;    ///< max_i −a_ii, or 0.
  double growth = 0;  ///< Gershgorin's bound on the rate at which the largest entry rises, or 0.
  Ordinal reach = 0;  ///< max |i − j| over the entries.
  bool is_metzler = true;  ///< Whether no entry off the diagonal is negative, but for rounding.
};

}  // namespace fracwalk
