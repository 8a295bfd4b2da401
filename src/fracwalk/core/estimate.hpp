// What a method expects of the work that it has left. The choice of a method, a dry run, the
// progress bar and the memory check all read this.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>

namespace fracwalk {

/// It is the same on every rank. It starts hopeful, and gets firmer as a method goes on.
struct Estimate {
  double seconds = 0;     ///< By `prices.hpp`, with one core a rank.
  double bytes = 0;       ///< The most that a rank will hold.
  double paths = 0;       ///< Of one entry, in all. 0 until there are tables.
  bool ends_well = true;  ///< False where the result would be untrusted, or miss the tolerance.
  std::exception_ptr refusal = nullptr;  ///< Why the method cannot go on, ready to be thrown.
};

/// Collective. Is asked with each new estimate whether the method should go on.
using GoOn = std::function<bool(const Estimate&)>;

}  // namespace fracwalk
