#include "fracwalk/deterministic/multigrid_cost.hpp"

#include "fracwalk/core/prices.hpp"

namespace fracwalk {

InverseCost multigrid_cost(const RowBounds& bounds, double digits, bool is_symmetric,
                           bool is_complex) {
  // A complex step takes two cycles, and gains less. So does one on entries of mixed signs.
  const double effort = (is_complex ? 3 : is_symmetric ? 1 : 1.4) * (bounds.is_metzler ? 1 : 1.3);
  const double cycles = effort * (1 + price::cycles_a_digit * digits);
  const double vectors = (is_complex ? 26 : is_symmetric ? 8 : 14) * sizeof(double) * bounds.rows;
  return {price::multigrid_bytes_an_entry * bounds.entries + vectors,
          price::seconds(price::multigrid_start),
          price::seconds(price::coarsened_entry * bounds.entries),
          price::seconds(cycles * (price::cycled_entry * bounds.entries + price::cycle))};
}

double least_multigrid_seconds(double entries, double digits) {
  // A solve gains a digit, and needs a third of them all, on average.
  const double cycles = digits * (1 + price::cycles_a_digit * digits / 3);
  return price::seconds(price::multigrid_start +
                        (price::coarsened_entry + cycles * price::cycled_entry) * entries);
}

}  // namespace fracwalk
