// Duhamel's principle as a short sum (docs/sources.md).
//
// Let K(τ) be the response to a constant source after the lag τ. The response to g is
// ∫ g(t − τ) dK(τ). K is smooth in log τ even where g is not, so a few lags interpolate it for
// every time at once.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace fracwalk {

/// The error of the sum, as a share of the largest response so far.
inline constexpr double duhamel_accuracy = 1e-7;

/// For each time, a weighted sum over some of the lags.
struct Mixture {
  struct Share {
    std::size_t lag;
    double weight;
  };

  std::vector<double> lags;                ///< Positive and ascending. Never empty.
  std::vector<std::vector<Share>> shares;  ///< By time, and by ascending lag.
};

/// The weights of K for the source g, at times that are positive and ascending. `pace(τ)` bounds
/// τ times the rate at which K turns or grows. Throws a SettingError where g is unusable.
Mixture duhamel_sum(const std::function<double(double)>& g, const std::vector<double>& times,
                    const std::function<double(double)>& pace);

}  // namespace fracwalk
