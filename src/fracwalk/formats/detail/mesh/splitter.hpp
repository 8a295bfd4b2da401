// Cutting elements into simplices on the same nodes.
#pragma once

#include <vector>

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk::detail {

/// Joins an element's lowest node to each side that lacks it, and cuts those sides by the same
/// rule. A face's cut then depends on its nodes alone, so that neighbours agree.
///
/// "Lowest" is along a slanted direction, not by number. So opposite periodic faces are cut alike,
/// and a box becomes six tetrahedra with no obtuse angle, which would give the walks signs.
class Splitter {
 public:
  /// Borrows `points`. `cells` are all that the mesh has.
  Splitter(const std::vector<Point>& points, const Elements& cells);

  /// Appends the corners of the pieces, which are oriented as the element is. An element that
  /// repeats nodes, to stand for one with fewer corners, yields the pieces of that one.
  void split(Shape shape, const Ordinal* nodes, std::vector<Ordinal>& pieces) const;

 private:
  void lower_blunt_corners(const Ordinal* hexahedron);
  [[nodiscard]] int lowest(const Ordinal* nodes, int count) const;
  [[nodiscard]] int start_of_diagonal(const Ordinal* quadrilateral) const;
  void split_solid(Shape shape, const Ordinal* nodes, std::vector<Ordinal>& pieces) const;

  const std::vector<Point>& points_;
  bool has_solids_;
  std::vector<bool> is_blunt_;  ///< By node.
};

/// The share of a split cell that lies in pieces turned against the rest, from 0 to one half.
double folded_share(const Ordinal* pieces, std::size_t count, int dimension,
                    const std::vector<Point>& points);

}  // namespace fracwalk::detail
