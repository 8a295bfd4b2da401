#include <initializer_list>
#include <vector>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/gmsh/gmsh_sections.hpp"

namespace fracwalk::detail {
namespace {

/// With nodes on the edges only, which Gmsh calls incomplete.
int nodes_on_edges(Shape shape, int order) {
  const int edges = std::array{0, 1, 3, 4, 6, 8, 9, 12}[std::size_t(shape)];
  return corner_count(shape) + edges * (order - 1);
}

int nodes_throughout(Shape shape, int order) {
  const int n = order + 1;
  return std::array{1,
                    n,
                    n * (n + 1) / 2,
                    n * n,
                    n * (n + 1) * (n + 2) / 6,
                    n * (n + 1) * (2 * n + 1) / 6,
                    n * n * (n + 1) / 2,
                    n * n * n}[std::size_t(shape)];
}

/// By Gmsh's number. Those that are not listed have no nodes.
std::vector<ElementType> tabulate_gmsh_types() {
  std::vector<ElementType> types(138);
  const auto add = [&](Shape shape, auto nodes, int order, std::initializer_list<int> by_order) {
    for (const int number : by_order) types[number] = {shape, nodes(shape, order++)};
  };
  add(Shape::vertex, nodes_throughout, 1, {15});
  add(Shape::segment, nodes_throughout, 1, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66});
  add(Shape::triangle, nodes_throughout, 1, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46});
  add(Shape::triangle, nodes_on_edges, 3, {20, 22, 24, 52, 53, 54, 55, 56});
  add(Shape::quadrilateral, nodes_throughout, 1, {3, 10, 36, 37, 38, 47, 48, 49, 50, 51});
  add(Shape::quadrilateral, nodes_on_edges, 2, {16, 39, 40, 41, 57, 58, 59, 60, 61});
  add(Shape::tetrahedron, nodes_throughout, 1, {4, 11, 29, 30, 31, 71, 72, 73, 74, 75});
  add(Shape::tetrahedron, nodes_on_edges, 3, {137, 32, 33, 79, 80, 81, 82, 83});
  add(Shape::pyramid, nodes_throughout, 1, {7, 14, 118, 119, 120, 121, 122, 123, 124});
  add(Shape::pyramid, nodes_on_edges, 2, {19, 125, 126, 127, 128, 129, 130, 131});
  add(Shape::prism, nodes_throughout, 1, {6, 13, 90, 91, 106, 107, 108, 109, 110});
  add(Shape::prism, nodes_on_edges, 2, {18, 111, 112, 113, 114, 115, 116, 117});
  add(Shape::hexahedron, nodes_throughout, 1, {5, 12, 92, 93, 94, 95, 96, 97, 98});
  add(Shape::hexahedron, nodes_on_edges, 2, {17, 99, 100, 101, 102, 103, 104, 105});
  return types;
}

}  // namespace

ElementType gmsh_element_type(std::int64_t number, const Scanner& scanner) {
  static const std::vector<ElementType> types = tabulate_gmsh_types();
  if (std::size_t(number) < types.size() && types[number].nodes > 0) return types[number];
  refuse_element_type(concat(number), scanner);
}

}  // namespace fracwalk::detail
