#include "fracwalk/deterministic/row_bounds.hpp"

#include <algorithm>
#include <cmath>

namespace fracwalk {

RowBounds::RowBounds(const HostMatrix& a, const Halo& halo) {
  const Ordinal own_rows = a.rows - Ordinal(halo.ghosts());
  for (Ordinal i = 0; i < own_rows; ++i) {
    const Offset first = a.row_start[i];
    const Offset last = a.row_start[i + 1];
    if (first == last) continue;
    double own = 0;
    double sum = 0;
    double magnitude = 0;
    for (Offset k = first; k < last; ++k) {
      own += a.column[k] == i ? a.value[k] : 0;
      sum += a.value[k];
      magnitude += std::abs(a.value[k]);
    }
    const double others = magnitude - std::abs(own);
    width = std::max(width, magnitude);
    rate = std::max(rate, -own);
    growth = std::max(growth, own + others - 1e-15 * magnitude);
    reach = std::max({reach, i - a.column[first], a.column[last - 1] - i});
    is_metzler = is_metzler && others - (sum - own) <= 4e-15 * magnitude;
  }
  rows = own_rows;
  entries = double(a.row_start[own_rows]);
  const Communicator& ranks = halo.ranks();
  for (double* own : {&rows, &entries, &width, &rate, &growth}) *own = ranks.max(*own);
  reach = Ordinal(ranks.max(reach));
  is_metzler = !ranks.any(!is_metzler);
}

}  // namespace fracwalk
