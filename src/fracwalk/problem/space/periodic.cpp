#include "fracwalk/problem/space/periodic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "fracwalk/formats/point_math.hpp"
#include "fracwalk/problem/arrays/disjoint_sets.hpp"

namespace fracwalk {
namespace {

/// The first nodes of a facet's corners, ascending, after as many `none` as it lacks of three.
using JoinedFacet = std::array<Ordinal, 3>;

JoinedFacet joined_facet(const Ordinal* corner, int count, const JoinedNodes& joined) {
  JoinedFacet facet{JoinedNodes::none, JoinedNodes::none, JoinedNodes::none};
  for (int k = 0; k < count; ++k) facet[k] = joined.first(corner[k]);
  std::sort(facet.begin(), facet.end());
  return facet;
}

/// Whether two facets that share a corner meet at an angle, as at the axis of a wedge. The two
/// facets of a wall that is two cells long do not.
bool meet_at_an_angle(const Ordinal* facet, const Ordinal* twin, const Mesh& mesh) {
  const auto edge = [&](Ordinal node) { return minus(mesh.points[node], mesh.points[facet[0]]); };
  const Point along = edge(facet[1]);
  const Point normal = mesh.dimension == 3 ? cross(along, edge(facet[2])) : along;
  return std::any_of(twin, twin + mesh.dimension, [&](Ordinal node) {
    const Point way = edge(node);
    const double off = mesh.dimension == 3 ? std::abs(dot(normal, way)) : length(cross(along, way));
    return off > 1e-6 * length(normal) * length(way);
  });
}

}  // namespace

JoinedNodes::JoinedNodes(const Mesh& mesh) {
  if (mesh.periodic.empty()) return;
  DisjointSets sets(mesh.points.size());
  for (const auto& [a, b] : mesh.periodic) sets.join(a, b);
  first_.resize(mesh.points.size());
  next_.assign(mesh.points.size(), none);
  for (auto node = Ordinal(mesh.points.size()) - 1; node >= 0; --node) {
    const Ordinal head = first_[node] = sets.least(node);
    if (head == node) continue;
    next_[node] = next_[head];
    next_[head] = node;
  }
}

std::vector<Ordinal> without_periodic_faces(std::vector<Ordinal> facets, const Mesh& mesh,
                                            const JoinedNodes& joined) {
  if (mesh.periodic.empty()) return facets;
  const int corners = mesh.dimension;
  std::vector<bool> is_periodic(facets.size() / corners);
  std::map<JoinedFacet, std::size_t> seen;
  for (std::size_t k = 0; k < is_periodic.size(); ++k) {
    const Ordinal* facet = &facets[k * corners];
    const JoinedFacet image = joined_facet(facet, corners, joined);
    // One that reaches from a periodic face to its image lies in neither.
    if (std::adjacent_find(image.end() - corners, image.end()) != image.end()) continue;
    // Twins are not enough: the two images of a quadrilateral may be split along other diagonals.
    if (std::all_of(facet, facet + corners, [&](Ordinal node) { return joined.is_joined(node); })) {
      is_periodic[k] = true;
    } else if (const auto [twin, is_new] = seen.emplace(image, k); !is_new) {
      is_periodic[k] = is_periodic[twin->second] =
          meet_at_an_angle(facet, &facets[twin->second * corners], mesh);
    }
  }
  std::vector<Ordinal> outside;
  for (std::size_t k = 0; k < facets.size(); ++k) {
    if (!is_periodic[k / corners]) outside.push_back(facets[k]);
  }
  return outside;
}

}  // namespace fracwalk
