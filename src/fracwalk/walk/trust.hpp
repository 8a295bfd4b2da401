// Telling the user why a walk's errors cannot be believed, and what to do instead.
#pragma once

#include <cstdint>
#include <string>

#include "fracwalk/walk/set_up.hpp"

namespace fracwalk {

std::string explain_sign_problem(const WalkSetUp& walk, std::uint64_t paths);

std::string explain_fault();

}  // namespace fracwalk
