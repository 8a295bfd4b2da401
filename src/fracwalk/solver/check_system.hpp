#pragma once

#include "fracwalk/core/host_system.hpp"
#include "fracwalk/core/queue.hpp"

namespace fracwalk {

/// The system with normal rows, which shares its arrays if it has them already. Throws an
/// InputError where it cannot be solved.
System checked_system(const Queue& queue, const System& system, const Options& options);

HostSystem host_copy(const System& system);

}  // namespace fracwalk
