// Choosing a plan. It depends on the problem and the options, but never on threads, ranks or time.
#pragma once

#include "fracwalk/walk/tables/workbench.hpp"

namespace fracwalk {

Plan choose_plan(Workbench& bench, const Options& options);

/// The same, for paths that join sums which were taken with this walk and estimator, the least rate
/// and no exact steps.
Plan choose_plain_plan(Workbench& bench, const Options& options, WalkKind walk,
                       Estimator estimator);

/// The tally's units for a plan whose other parts are set. Format 1 checkpoints were summed in
/// these, so they must stay as they are for a plain plan with one stride.
std::vector<long double> tally_units(Workbench& bench, const Plan& plan);

}  // namespace fracwalk
