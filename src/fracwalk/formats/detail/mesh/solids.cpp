#include "fracwalk/formats/detail/mesh/solids.hpp"

#include "fracwalk/formats/point_math.hpp"

namespace fracwalk::detail {

const std::vector<Face>& faces_of(Shape solid) {
  static const std::vector<Face> by_shape[] = {
      {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}},
      {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
      {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
      {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};
  return by_shape[int(solid) - int(Shape::tetrahedron)];
}

double signed_volume(Shape solid, const Ordinal* nodes, const std::vector<Point>& points) {
  double volume = 0;
  for (const Face& face : faces_of(solid)) {
    const auto point = [&](std::size_t k) { return points[nodes[face[k % face.size()]]]; };
    // Measured from the middle of the face, so that a warped one favours neither diagonal.
    const Point normal = cross(minus(point(2), point(0)), minus(point(3), point(1)));
    for (std::size_t k = 0; k < face.size(); ++k) {
      volume += dot(normal, minus(point(k), points[nodes[0]])) / double(face.size());
    }
  }
  return volume;
}

}  // namespace fracwalk::detail
