// Which nodes have the same surroundings, and so can share the rows of powers of a matrix
// (docs/method.md, "Leaps").
#pragma once

#include <cstdint>
#include <memory>

#include "fracwalk/core/queue.hpp"

namespace fracwalk {

/// Row sums this near to 1 count as 1, so that rounding alone never gives paths a weight.
inline constexpr double unit_sum_tolerance = 0x1p-43;

struct Classes {
  Array<Ordinal> leader;   ///< By node: the first node of its class.
  Array<Ordinal> members;  ///< By node: the size of the class that it leads, or 0.
};

struct ClassTree;
struct PartTable;

/// At reach 1, two nodes are alike if their rows have the same entries at the same offsets. At
/// reach r + 1, if the nodes that these lead to are also alike at reach r. Entries are the same if
/// they round to one multiple of 2⁻³², and the rows' sums to one multiple of 2⁻⁴².
class Surroundings {
 public:
  /// `matrix` must be square, and its entries about 1 at most.
  Surroundings(Queue queue, const Matrix& matrix);

  [[nodiscard]] Classes classes(std::uint32_t reach);

 private:
  Queue queue_;
  Matrix matrix_;
  Matrix incoming_;
  std::shared_ptr<ClassTree> tree_;
  std::shared_ptr<PartTable> parts_;
  std::uint32_t reach_ = 1;
};

}  // namespace fracwalk
