#include <cmath>
#include <numeric>

#include "fracwalk/problem/finite_elements.hpp"
#include "support/catch.hpp"

namespace fracwalk::testing {

TEST_CASE("The hexagon has its area, uneven rows, and no entry of the wrong sign") {
  const Discretization space = discretize(HexagonSpec{0.05, {1.0, {}, WholeBoundary::neumann}});
  CHECK(space.a.rows == 1 + 3 * 20 * 21);
  CHECK_THAT(std::accumulate(space.mass.begin(), space.mass.end(), 0.0),
             WithinRel(1.5 * std::sqrt(3), 1e-12));
  CHECK(space.nodes.points[space.centre] == Point{0, 0, 0});
  int negative = 0;
  for (const double value : space.a.value) negative += value < 0 ? 1 : 0;
  CHECK(negative == space.a.rows);
  CHECK(diagonal(space.a)[0] != diagonal(space.a)[1]);
  CHECK(discretize(HexagonSpec{0.05}).a.rows == 1 + 3 * 19 * 20);
  CHECK_THROWS_WITH(discretize(HexagonSpec{2}), Says("problem.h is 2"));
}

}  // namespace fracwalk::testing
