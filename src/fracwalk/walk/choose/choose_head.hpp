#pragma once

#include "fracwalk/walk/choose/workload.hpp"

namespace fracwalk {

/// Sets the plan's exact steps. A term gets as many as lower its variance for a small part of the
/// walk's work.
void choose_head(Workbench& bench, const Options& options, Plan& plan);

}  // namespace fracwalk
