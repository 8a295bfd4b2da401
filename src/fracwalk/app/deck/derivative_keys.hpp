#pragma once

#include "fracwalk/app/deck/deck.hpp"
#include "fracwalk/app/deck/key.hpp"

namespace fracwalk {

/// Reads `equation.derivative`. A density becomes orders here, where its formula has bounds.
void read_derivative(const Key& derivative, Deck& deck);

}  // namespace fracwalk
