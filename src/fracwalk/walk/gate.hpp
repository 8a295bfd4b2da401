// What stands between two stages of a walk's set-up: the memory check, and the caller's consent.
#pragma once

#include <exception>
#include <string>

#include "fracwalk/core/collective.hpp"
#include "fracwalk/core/error.hpp"
#include "fracwalk/core/estimate.hpp"
#include "fracwalk/core/memory.hpp"
#include "fracwalk/walk/model/walk_problem.hpp"

namespace fracwalk {

/// Some of a walk's memory, and what to say if it is the most.
struct MemoryUse {
  double bytes;
  std::string option;  ///< Empty where the problem is to blame.
  std::string remedy;
};

/// Its calls are collective, and give every rank the same answer.
class Gate {
 public:
  /// Keeps references.
  Gate(const Collective& collective, const GoOn& go_on);

  /// Whether to go on with so much work, of which ranks share the paths', in so much memory.
  bool admits(double set_up_ns, double paths_ns, const std::vector<MemoryUse>& uses);

  /// Tells the caller, and returns false.
  bool refuse(const std::exception_ptr& refusal) const;

  /// As last admitted.
  [[nodiscard]] double bytes() const { return bytes_; }

 private:
  const Collective& collective_;
  const GoOn& go_on_;
  MemoryShare memory_;
  double bytes_ = 0;
};

/// A path can start from a node without a rate, or end in one, but cannot pass through it. Null
/// unless the matrix, whose rows must be normal, has such a node.
std::exception_ptr lack_of_rate(const Matrix& a, const RowSummary& rows);

}  // namespace fracwalk
