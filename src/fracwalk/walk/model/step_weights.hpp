// The q_n of a long walk. There are millions, but they are smooth in n, so few need computing.
#pragma once

#include <vector>

#include "fracwalk/special/expansion.hpp"

namespace fracwalk {

/// What `faber_coefficients` gives on a circle, to 1e-13 of the function's size.
std::vector<double> step_weights(const ScalarFunction& function, const Ellipse& circle,
                                 double count);

}  // namespace fracwalk
