// A time derivative other than one Caputo order, as a sum of terms (docs/memories.md).
#pragma once

#include <functional>
#include <optional>
#include <utility>

namespace fracwalk {

/// It has one of `order`, `exchange_rate` and `density`. Its Laplace symbol is `weight` times
///
///     (s + tempering)^order − tempering^order,
///     exchange_rate s / (s + exchange_rate), or
///     ∫ density(a) s^a da over the orders a from 0 to 1.
struct DerivativeTerm {
  std::optional<double> order = {};  ///< In (0, 1].
  double weight = 1;
  double tempering = 0;
  std::optional<double> exchange_rate = {};
  std::function<double(double)> density = {};  ///< Not negative. It is called on one thread.

  static DerivativeTerm exchange(double rate, double weight = 1) { return {{}, weight, 0, rate}; }
  static DerivativeTerm distributed(std::function<double(double)> density, double weight = 1) {
    return {{}, weight, 0, {}, std::move(density)};
  }
};

/// Where the initial vector is at t = 0.
enum class Start {
  caputo,  ///< In every term.
  mobile   ///< In the terms of order 1 alone.
};

}  // namespace fracwalk
