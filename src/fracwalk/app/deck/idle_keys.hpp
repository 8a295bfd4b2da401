#pragma once

#include "fracwalk/app/deck/deck.hpp"
#include "fracwalk/app/deck/key.hpp"

namespace fracwalk {

/// Casts doubt on each key that is not at its default, but that the rest of `deck` leaves without
/// an effect. Those that depend on the nodes are left to `build_problem`.
void doubt_idle_keys(const Key& root, const Deck& deck);

}  // namespace fracwalk
