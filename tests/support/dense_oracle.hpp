// A judge that shares no code with the library: Laplace inversion with dense elimination, in
// extended precision. It suits a few dozen unknowns.
#pragma once

#include <functional>
#include <vector>

#include "fracwalk/core/host_system.hpp"
#include "fracwalk/core/options.hpp"

namespace fracwalk::testing {

/// The source shape · (t − delay)^power, from its delay on.
struct DelayedPower {
  std::vector<double> shape;
  double power = 0;
  double delay = 0;
};

/// y(time) for β = 1, with the system's orders if it has any. Of its sources only `source` counts.
std::vector<double> dense_oracle(const HostSystem& system, double alpha, double time,
                                 const std::vector<DelayedPower>& sources = {});

/// The same for an equation's `derivative` and `start`. It takes no density.
std::vector<double> dense_oracle(const HostSystem& system, const Equation& equation, double time,
                                 const std::vector<DelayedPower>& sources = {});

}  // namespace fracwalk::testing
