#pragma once

#include "fracwalk/core/options.hpp"

namespace fracwalk {

/// Throws a SettingError where `derivative` or `start` is wrong, or does not go with the rest.
void check_derivative(const Options& options);

/// The same equation in its plainest form: densities as orders, and a plain order as `alpha`.
Equation settled(Equation equation);

}  // namespace fracwalk
