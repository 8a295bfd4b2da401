#include "fracwalk/formats/detail/mesh/mesh_cleanup.hpp"

#include <algorithm>
#include <utility>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/mesh/simplices.hpp"
#include "fracwalk/formats/detail/mesh/twins.hpp"
#include "fracwalk/formats/point_math.hpp"

namespace fracwalk::detail {
namespace {

constexpr Ordinal dropped = -1;

int highest_dimension(const MeshDraft& draft, const Scanner& scanner) {
  for (int dimension = 3; dimension > 0; --dimension) {
    if (!draft.elements[dimension].places.empty()) return dimension;
  }
  throw InputError(scanner.file(), 0,
                   "has no triangles, tetrahedra or other cells. Mesh it; in Gmsh, also put the "
                   "curves, surfaces or volumes in a physical group, or they are not saved.");
}

/// Copies the nodes of cells, and returns the new number of each of the draft's nodes.
std::vector<Ordinal> keep_used_nodes(const MeshDraft& draft, const Simplices& cells, Mesh& mesh) {
  std::vector<bool> is_used(draft.tags.size());
  for (const Ordinal node : cells.corners) is_used[node] = true;
  const auto count = std::count(is_used.begin(), is_used.end(), true);
  mesh.points.reserve(count);
  mesh.node_tags.reserve(count);
  std::vector<Ordinal> renumbered(is_used.size(), dropped);
  for (std::size_t node = 0; node < is_used.size(); ++node) {
    if (!is_used[node]) continue;
    renumbered[node] = Ordinal(mesh.points.size());
    mesh.points.push_back(draft.points[node]);
    mesh.node_tags.push_back(draft.tags[node]);
  }
  return renumbered;
}

/// Leaves each simplex once in `corners`, unless it has a dropped node. Returns the new numbers.
std::vector<Ordinal> keep_simplices(std::vector<Ordinal>& corners, std::size_t width,
                                    const std::vector<Ordinal>& new_node) {
  std::vector<Ordinal> renumbered = first_twins(corners, width);
  if (std::find(new_node.begin(), new_node.end(), dropped) != new_node.end()) {
    for (Ordinal& node : corners) node = new_node[node];
  }
  Ordinal kept = 0;
  for (std::size_t simplex = 0; simplex < renumbered.size(); ++simplex) {
    const Ordinal* nodes = &corners[simplex * width];
    Ordinal& number = renumbered[simplex];
    if (std::size_t(number) != simplex) {
      number = renumbered[number];
    } else if (std::find(nodes, nodes + width, dropped) != nodes + width) {
      number = dropped;
    } else {
      number = kept++;
      for (std::size_t k = 0; k < width; ++k) corners[number * width + k] = nodes[k];
    }
  }
  corners.resize(kept * width);
  return renumbered;
}

/// The cells as the file has them, each once.
Elements keep_whole_cells(const Elements& listed, const Simplices& pieces,
                          const std::vector<Ordinal>& new_piece,
                          const std::vector<Ordinal>& new_node) {
  Elements kept;
  if (pieces.first_piece.empty()) return kept;
  Ordinal newest = dropped;
  listed.for_each([&](std::size_t cell, Shape shape, const Ordinal* nodes) {
    const Ordinal last = new_piece[pieces.first_of(cell + 1) - 1];
    const auto is_dropped = [&](Ordinal node) { return new_node[node] == dropped; };
    if (last <= newest || std::any_of(nodes, nodes + corner_count(shape), is_dropped)) return;
    newest = last;
    kept.shapes.push_back(shape);
    for (int k = 0; k < corner_count(shape); ++k) kept.corners.push_back(new_node[nodes[k]]);
  });
  return kept;
}

/// Calls `visit(first, end)` for each run of pieces in the group.
template <class Visit>
void for_each_run(const DraftGroup& group, const DraftElements& elements, const Simplices& pieces,
                  const Visit& visit) {
  for (const std::int64_t entity : group.entities) {
    const auto found = elements.of_entity.find(entity);
    if (found == elements.of_entity.end()) continue;
    for (const auto& [first, end] : found->second) {
      visit(pieces.first_of(first), pieces.first_of(end));
    }
  }
}

std::vector<Group> keep_groups(const DraftElements& elements, const Simplices& pieces,
                               const std::vector<Ordinal>& new_piece, const Scanner& scanner) {
  // Groups may overlap, so a small file can name far more members than it has elements.
  double total = 0;
  for (const DraftGroup& group : elements.groups) {
    for_each_run(group, elements, pieces,
                 [&](Ordinal first, Ordinal end) { total += end - first; });
  }
  scanner.require_memory(2 * total * sizeof(Ordinal), "the groups");

  std::vector<Group> groups;
  for (const DraftGroup& group : elements.groups) {
    std::vector<Ordinal> members;
    for_each_run(group, elements, pieces, [&](Ordinal first, Ordinal end) {
      members.insert(members.end(), new_piece.begin() + first, new_piece.begin() + end);
    });
    members.erase(std::remove(members.begin(), members.end(), dropped), members.end());
    if (!std::is_sorted(members.begin(), members.end())) std::sort(members.begin(), members.end());
    members.erase(std::unique(members.begin(), members.end()), members.end());
    if (members.empty() && group.name.empty()) continue;
    groups.push_back({group.number, group.name, std::move(members)});
  }
  return groups;
}

/// Gmsh also pairs nodes that it does not save, or that are no corners.
void keep_periodic_pairs(const MeshDraft& draft, const std::vector<Ordinal>& new_node, Mesh& mesh) {
  const auto kept_node = [&](std::int64_t tag) {
    const auto node = draft.find_node(tag);
    return node ? new_node[*node] : dropped;
  };
  for (const auto& [copy_tag, original_tag] : draft.periodic_tags) {
    const Ordinal copy = kept_node(copy_tag);
    const Ordinal original = kept_node(original_tag);
    if (copy == dropped || original == dropped || copy == original) continue;
    mesh.periodic.push_back({copy, original});
  }
}

/// Once a model has a physical group, Gmsh saves only the elements that are in one.
std::optional<std::string> lost_cells_warning(const MeshDraft& draft, const Mesh& mesh) {
  if (mesh.dimension == 2 && draft.geometry_dimension == 3) {
    return "the geometry has volumes but the file has no tetrahedra, so only the surface is used. "
           "For the solid, mesh with -3 and put the volumes in a physical group.";
  }
  if (mesh.dimension == 1 && (draft.geometry_dimension > 1 || !lie_on_a_line(mesh.points))) {
    return "the only cells are lines, so diffusion runs along them alone. For the body that they "
           "bound, mesh with -2 or -3 and put its surfaces or volumes in a physical group.";
  }
  return {};
}

}  // namespace

Mesh clean_up(MeshDraft draft, const Scanner& scanner) {
  Mesh mesh;
  mesh.dimension = highest_dimension(draft, scanner);
  const DraftElements& cells = draft.elements[mesh.dimension];
  const DraftElements& facets = draft.elements[mesh.dimension - 1];
  SplitMesh split = split_draft(draft, mesh.dimension, scanner);

  const auto new_node = keep_used_nodes(draft, split.cells, mesh);
  mesh.cells = std::move(split.cells.corners);
  mesh.facets = std::move(split.facets.corners);
  const auto new_cell = keep_simplices(mesh.cells, mesh.dimension + 1, new_node);
  const auto new_facet = keep_simplices(mesh.facets, mesh.dimension, new_node);
  mesh.whole_cells = keep_whole_cells(cells.listed, split.cells, new_cell, new_node);
  mesh.regions = keep_groups(cells, split.cells, new_cell, scanner);
  mesh.boundaries = keep_groups(facets, split.facets, new_facet, scanner);
  for (int lower = 0; lower < mesh.dimension - 1; ++lower) {
    for (const DraftGroup& group : draft.elements[lower].groups) {
      mesh.lower_groups[lower].push_back({group.number, group.name, {}});
    }
  }
  keep_periodic_pairs(draft, new_node, mesh);

  const auto warn = [&](const std::string& text) {
    mesh.warnings.push_back(scanner.file() + ": " + text);
  };
  for (const std::string& warning : draft.warnings) warn(warning);
  if (const auto warning = lost_cells_warning(draft, mesh)) warn(*warning);
  if (cells.has_higher_order) {
    warn("the cells are second-order or higher. Only their corners are used.");
  }
  if (const auto loose = std::count(new_facet.begin(), new_facet.end(), dropped); loose > 0) {
    warn(concat(loose, " of the ", std::array{"points", "lines", "triangles"}[mesh.dimension - 1],
                " lie on no cell, and are left out."));
  }
  return mesh;
}

}  // namespace fracwalk::detail
