#include "fracwalk/formats/detail/mesh/simplices.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/mesh/splitter.hpp"
#include "fracwalk/formats/point_math.hpp"

namespace fracwalk::detail {
namespace {

Simplices split_all(Elements& elements, const Splitter& splitter, const Scanner& scanner) {
  const std::vector<Shape>& shapes = elements.shapes;
  if (std::all_of(shapes.begin(), shapes.end(), [](Shape shape) { return is_simplex(shape); })) {
    return {std::exchange(elements.corners, {}), {}};
  }
  Simplices pieces{{}, {0}};
  elements.for_each([&](std::size_t, Shape shape, const Ordinal* nodes) {
    splitter.split(shape, nodes, pieces.corners);
    const std::size_t count = pieces.corners.size() / (dimension_of(shape) + 1);
    if (count > most_items) scanner.fail(concat("splits into over ", most_items, " simplices."));
    pieces.first_piece.push_back(Ordinal(count));
  });
  return pieces;
}

/// Whether the simplex's least height is lost in the rounding of its coordinates.
bool is_flat(const Ordinal* nodes, int dimension, const std::vector<Point>& points) {
  const auto point = [&](int k) { return points[nodes[std::min(k, dimension)]]; };
  const Point a = point(0);
  const Point b = point(1);
  const Point c = point(2);
  const Point d = point(3);
  const auto longest = [](const auto&... vectors) {
    return std::sqrt(std::max({dot(vectors, vectors)...}));
  };
  const double rounding = 4 * std::numeric_limits<double>::epsilon() * longest(a, b, c, d);
  if (dimension == 1) return length(minus(a, b)) <= rounding;
  const Point base = triangle_normal(a, b, c);
  if (dimension == 2) {
    return length(base) <= rounding * longest(minus(a, b), minus(b, c), minus(c, a));
  }
  return std::abs(dot(base, minus(d, a))) <= rounding * longest(base, triangle_normal(a, b, d),
                                                                triangle_normal(a, c, d),
                                                                triangle_normal(b, c, d));
}

/// Such as "the cell with nodes 1 2 7".
std::string cell_name(const MeshDraft& draft, int dimension, const Simplices& pieces,
                      std::size_t cell) {
  std::string name = "the cell with nodes";
  const auto add = [&](std::size_t listed, Shape shape, const Ordinal* nodes) {
    if (listed != cell) return;
    for (int k = 0; k < corner_count(shape); ++k) name += concat(" ", draft.tags[nodes[k]]);
  };
  if (pieces.first_piece.empty()) {
    add(cell, simplex_of(dimension), &pieces.corners[cell * (dimension + 1)]);
  } else {
    draft.elements[dimension].listed.for_each(add);
  }
  return name;
}

void check_cells(MeshDraft& draft, int dimension, const Simplices& pieces, const Scanner& scanner) {
  const std::vector<const char*>& places = draft.elements[dimension].places;
  const std::size_t width = dimension + 1;
  const std::string size = std::array{"", "length", "area", "volume"}[dimension];
  std::vector<std::size_t> folded;
  for (std::size_t cell = 0; cell < places.size(); ++cell) {
    const auto refuse = [&](const std::string& complaint) {
      scanner.fail_at(places[cell], cell_name(draft, dimension, pieces, cell) + complaint);
    };
    const std::size_t first = width * pieces.first_of(cell);
    const std::size_t count = pieces.first_of(cell + 1) - pieces.first_of(cell);
    bool has_flat_piece = count == 0;
    for (std::size_t at = first; at < first + count * width; at += width) {
      // A mesher's cells jump about among the nodes, so those of later ones are called for early.
      for (std::size_t k = at + 64; k < std::min(at + 64 + width, pieces.corners.size()); ++k) {
        __builtin_prefetch(&draft.points[pieces.corners[k]]);
      }
      has_flat_piece |= is_flat(&pieces.corners[at], dimension, draft.points);
    }
    if (has_flat_piece) {
      refuse(count > 1 ? " has zero " + size + ", in whole or in part. Check the order of its " +
                             "corners, or mesh the body again."
                       : " has zero " + size + ". Remove it, or mesh the body again.");
    }
    if (count == 1) continue;
    const double share = folded_share(&pieces.corners[first], count, dimension, draft.points);
    if (share > (dimension == 2 ? 0 : 0.25)) {
      refuse(" is twisted. Check the order of its corners, or mesh the body again.");
    }
    if (share > 0) folded.push_back(cell);
  }
  if (folded.empty()) return;
  draft.warnings.push_back(concat(
      "in ", folded.size(), " of the cells the faces are so warped that the tetrahedra into which ",
      "they are split overlap, which costs accuracy. The first is ",
      cell_name(draft, dimension, pieces, folded.front()), ". Refine the mesh there."));
}

}  // namespace

SplitMesh split_draft(MeshDraft& draft, int dimension, const Scanner& scanner) {
  Elements& cells = draft.elements[dimension].listed;
  const Splitter splitter(draft.points, cells);
  SplitMesh split{split_all(cells, splitter, scanner),
                  split_all(draft.elements[dimension - 1].listed, splitter, scanner)};
  check_cells(draft, dimension, split.cells, scanner);
  return split;
}

}  // namespace fracwalk::detail
