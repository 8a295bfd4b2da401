// The q_n of a long walk. There are millions, but they are smooth in n, so few need computing.
#pragma once

#include <vector>

#include "fracwalk/special/expansion.hpp"

namespace fracwalk {

/// What `expand` gives on a circle, to the same accuracy, which must be 1e-13 or coarser.
std::vector<double> step_weights(const MittagLeffler& function, const Ellipse& circle,
                                 double accuracy);

}  // namespace fracwalk
