// The part of the report that both programs give.
#pragma once

#include "fracwalk/runtime/json.hpp"
#include "fracwalk/runtime/machine.hpp"
#include "fracwalk/runtime/run_rules.hpp"

namespace fracwalk {

/// One measurement, over the ranks.
struct Spread {
  double min = 0;
  double mean = 0;
  double max = 0;
};

/// Collective.
Spread spread_over(const Communicator& ranks, double value);

struct Timers {
  Spread setup, solve, tables, survey, plan, walk, reduce;
};

JsonText describe(const Spread& spread);

/// The size, the rates, the checksum, the run rules, the timers, the machine and the build.
JsonText::Members common_report(const Machine& machine, const RunFacts& run, const Timers& timers);

}  // namespace fracwalk
