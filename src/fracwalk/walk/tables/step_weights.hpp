// The q_n of a long walk. There are millions, but they are smooth in n, so few need computing.
#pragma once

#include <vector>

#include "fracwalk/special/expansion.hpp"

namespace fracwalk {

inline constexpr double weight_accuracy = 1e-13;

/// The rates z for which (1 + z / Λ) / decay has the modulus 1. The powers of P expand on it.
inline Ellipse step_circle(double rate, double decay) {
  return {rate * (decay - 1), rate * decay, 0};
}

/// Near α = 1 the first q_n are rounding errors alone. As zeros, they let paths leap past them.
void clear_first_noise(std::vector<double>& q);

/// What `faber_coefficients` gives on a circle, to 1e-13 of the function's size.
std::vector<double> step_weights(const ScalarFunction& function, const Ellipse& circle,
                                 double count);

}  // namespace fracwalk
