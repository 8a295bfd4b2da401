// A density of orders as a few plain orders: the points and weights of Gauss's rule for it.
#pragma once

#include <vector>

#include "fracwalk/core/derivative.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {

/// The complaints about a density follow these words.
inline constexpr const char* density_subject = "has a density that";

/// Their symbol is the term's to about twelve digits at usual times. `known` is as for a function
/// of time, with the order in the time's place. Throws a SettingError where the density is
/// negative, all 0, or cannot be integrated, and where one of the `times` leaves the symbol under
/// nine digits.
std::vector<DerivativeTerm> orders_of_density(const DerivativeTerm& term,
                                              const std::vector<double>& times,
                                              const TimeFacts& known = {});

}  // namespace fracwalk
