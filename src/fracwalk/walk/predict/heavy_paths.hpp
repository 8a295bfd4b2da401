// How much of each single value comes from paths too rare and heavy to be seen (docs/method.md,
// "Rare heavy paths"). The whole vector's variance does not tell: one cell can be far worse.
#pragma once

#include <array>
#include <vector>

#include "fracwalk/walk/builder/walk_tables.hpp"
#include "fracwalk/walk/predict/path_law.hpp"

namespace fracwalk {

class HeavyPaths {
 public:
  /// For weights that never grow.
  HeavyPaths() = default;

  /// Collective.
  HeavyPaths(const Queue& queue, const Sampled& sampled, const PathLaw& law,
             const Numbering& numbering);

  /// What so many paths may well have missed at an output.
  [[nodiscard]] long double unseen(std::size_t output, const ScoreBounds& bounds,
                                   long double paths) const;

  /// Of a path's score, in units of that of weight 1.
  struct Means {
    double score = 0;
    double square = 0;
  };

 private:
  /// Paths are taken in three bands by length, since the longest are both rarest and heaviest.
  std::array<std::vector<Means>, 3> bands_;  ///< Each by output.
};

}  // namespace fracwalk
