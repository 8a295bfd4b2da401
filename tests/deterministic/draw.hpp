#pragma once

#include <cmath>
#include <random>

namespace fracwalk::testing {

/// The standard's distributions differ between libraries.
class Draw {
 public:
  explicit Draw(int seed) : bits_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * std::ldexp(double(bits_() >> 11), -53);
  }
  double in_decades(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
  bool chance(double share) { return between(0, 1) < share; }

 private:
  std::mt19937_64 bits_;
};

}  // namespace fracwalk::testing
