// Telling the user why a walk's errors cannot be believed, and what to do instead.
#pragma once

#include <cstdint>
#include <string>

#include "fracwalk/walk/tables/walk_tables.hpp"

namespace fracwalk {

std::string explain_sign_problem(const WalkTables& tables, const Options& options,
                                 std::uint64_t paths);

std::string explain_fault();

}  // namespace fracwalk
