// Carrying the mean and the mean square of a path's weight through the moves of a walk.
#pragma once

#include <functional>
#include <vector>

#include "fracwalk/walk/kernels/leap_table.hpp"
#include "fracwalk/walk/tables/step_rows.hpp"

namespace fracwalk {

/// Means over the paths from one node, or to it.
struct WeightMeans {
  double weight = 0;
  double signed_weight = 0;  ///< Times a random sign at the other end: it excites any growing mode.
  double square = 0;
};

/// By node, and 0 for the cemetery.
using NodeMeans = Array<WeightMeans>;

/// One step of a walk.
struct Stepping {
  /// Puts the step before the paths whose means are given, and writes the new means.
  std::function<void(const NodeMeans&, const NodeMeans&)> apply;
  /// The same step, put after the paths. That needs a list of all moves.
  std::function<Stepping()> reversed;
  double largest_gain = 1;
  double moves = 0;
};

/// With the table's power number `power`, which must be complete. A node gains weight as fast as
/// its row of the power `top` does. What the table points into must outlive the result.
Stepping leaps_of(const Queue& queue, const LeapTable& table, std::uint32_t power,
                  std::uint32_t top);

/// At one common `rate`, to which faster nodes are slowed. The classic walk's weights may shrink
/// below 1, where other walks' paths are absorbed.
Stepping jumps_of(const Queue& queue, const StepRows& jumps, double rate, bool is_classic);

/// The means after ever more steps.
class MeanWeights {
 public:
  /// Takes over `start`. A path takes each of `leftovers` with probability ½, before the steps.
  MeanWeights(const Queue& queue, Stepping stepping, const std::vector<Stepping>& leftovers,
              const NodeMeans& start);

  [[nodiscard]] const NodeMeans& now() const { return now_; }
  void step();

 private:
  Stepping stepping_;
  NodeMeans now_;
  NodeMeans spare_;
};

}  // namespace fracwalk
