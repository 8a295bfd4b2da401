// A plan, built: a kernel with its tables. It takes nothing that chooses or predicts.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "fracwalk/core/result.hpp"
#include "fracwalk/walk/builder/build_leaps.hpp"
#include "fracwalk/walk/graph/distances.hpp"
#include "fracwalk/walk/jumps/clock_walk.hpp"
#include "fracwalk/walk/jumps/renewal_walk.hpp"
#include "fracwalk/walk/kernels/classic_walk.hpp"
#include "fracwalk/walk/kernels/leap_walk.hpp"
#include "fracwalk/walk/model/series.hpp"
#include "fracwalk/walk/model/shape.hpp"

namespace fracwalk {

struct WalkTables {
  Plan plan;  ///< With its units.
  /// Empty where nothing is left to sample.
  std::optional<std::variant<ClassicWalk, ClockWalk, LeapWalk, RenewalWalk>> kernel;
  Leaps leaps;
  Leaps starts;
  Numbering numbering;  ///< Empty where the tables have the user's numbers.

  Strategy strategy;
  TallyLayout layout;
  std::vector<ScoreBounds> bounds;  ///< By time, in the tally's units.
};

/// What the paths of any walk sample.
struct Sampled {
  const WalkProblem& problem;
  const std::vector<TermShape>& shapes;  ///< By term.
  const HostMatrix& starts;              ///< Their `start_chances`.
  std::uint64_t seed;
};

/// The leaps must be those of the plan's powers, in the given numbering.
WalkTables leap_tables(const Queue& queue, const Sampled& sampled, const Series& series, Plan plan,
                       Leaps leaps, Numbering numbering);

/// Collective. For the walks that jump, about so many times a path.
WalkTables jump_tables(const Queue& queue, const Sharing& sharing, const Sampled& sampled,
                       Plan plan, double mean_jumps, Storage storage);

// The parts that all walks have.

/// Starts the tables, and sets the plan's units if it has none. `factors` multiply the bounds of
/// each term, by time.
WalkTables tables_for(const Sampled& sampled, Plan plan,
                      const std::vector<std::vector<ScoreBounds>>& factors);

/// What a term's path of weight 1 and payoff 1 scores, in the tally's units.
double unit_score(const Sampled& sampled, const Plan& plan, std::size_t term, std::size_t time);

PathEnds build_ends(const Queue& queue, const Sampled& sampled, WalkTables& tables);

}  // namespace fracwalk
