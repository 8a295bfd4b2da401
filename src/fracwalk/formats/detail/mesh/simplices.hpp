// A draft's elements as simplices, and the checks on their shapes.
#pragma once

#include <string>
#include <vector>

#include "fracwalk/formats/detail/mesh/mesh_draft.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"

namespace fracwalk::detail {

/// The pieces of the elements of one dimension, in the order of those.
struct Simplices {
  std::vector<Ordinal> corners;
  /// Of each element, and one more for the end. Empty where every element is its own piece.
  std::vector<Ordinal> first_piece;

  [[nodiscard]] Ordinal first_of(std::size_t element) const {
    return first_piece.empty() ? Ordinal(element) : first_piece[element];
  }
};

struct SplitMesh {
  Simplices cells;
  Simplices facets;
};

/// Refuses cells that are flat or twisted, and warns of folded ones. Takes the corners of elements
/// that need no splitting out of the draft.
SplitMesh split_draft(MeshDraft& draft, int dimension, const Scanner& scanner);

}  // namespace fracwalk::detail
