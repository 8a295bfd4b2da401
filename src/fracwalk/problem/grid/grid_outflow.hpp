// The flow out through boundary groups of a grid, from the very fluxes that its rows are made of.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "fracwalk/problem/grid/grid_rows.hpp"

namespace fracwalk {

/// Sums the flows over rows. For one thread.
class GridOutflows {
 public:
  GridOutflows(const GridBody& body, const Velocity& velocity, double cell_volume,
               const std::array<bool, 7>& is_watched)
      : body_(body), velocity_(velocity), volume_(cell_volume), is_watched_(is_watched) {}

  /// `row` has no reaction yet.
  void add_row(Ordinal cell, const GridRow& row, const std::vector<BoundaryFace>& faces);

  /// Each face's known part stays apart, so that the order of their sum is that of the cells.
  struct Part {
    std::vector<std::pair<Ordinal, double>> weights;
    std::vector<std::pair<int, double>> known;
  };
  std::array<Part, 7> parts;  ///< By group.

 private:
  const GridBody& body_;
  BoundaryVelocity velocity_;
  double volume_;
  std::array<bool, 7> is_watched_;
};

/// Adds the part of the next rows.
void add_part(const GridOutflows::Part& part, Outflow& outflow);

}  // namespace fracwalk
