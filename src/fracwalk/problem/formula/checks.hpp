// Checks on single numbers of a deck.
#pragma once

#include <cmath>
#include <string>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/problem/formula/formula.hpp"

namespace fracwalk {

inline void require_finite(double value, const std::string& key) {
  require_allowed(value, Allowed::finite, key);
}

inline void require_positive(double value, const std::string& key) {
  require_allowed(value, Allowed::positive, key);
}

}  // namespace fracwalk
