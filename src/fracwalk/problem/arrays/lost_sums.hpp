// A row's sum is the user's own number: a reaction, or a wall's leak. Beside fast diffusion the
// diagonal entry has too few digits left for it, so the assembly keeps it apart.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "fracwalk/problem/arrays/host_array.hpp"

namespace fracwalk {

/// Those of some rows.
class LostSums {
 public:
  /// Keeps the sum if the diagonal holds fewer than twelve digits of it.
  void note(Ordinal row, double sum, double diagonal) {
    if (sum != 0 && std::abs(sum) < 1e-4 * std::abs(diagonal)) sums_.emplace_back(row, sum);
  }

  /// Into `System::row_sums`, which stays empty while there are none.
  void enter(Ordinal rows, HostArray<double>& row_sums) const {
    if (!sums_.empty() && row_sums.size() == 0) row_sums = filled_on_host<double>("row_sums", rows);
    for (const auto& [row, sum] : sums_) row_sums(row) = sum;
  }

 private:
  std::vector<std::pair<Ordinal, double>> sums_;
};

}  // namespace fracwalk
