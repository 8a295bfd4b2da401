#include "fracwalk/problem/boundary.hpp"

#include <algorithm>
#include <optional>

#include "fracwalk/problem/checks.hpp"
#include "fracwalk/problem/condition.hpp"
#include "fracwalk/problem/geometry.hpp"
#include "fracwalk/problem/groups.hpp"

namespace fracwalk {
namespace {

constexpr const char* boundary_key = "problem.boundary";

using FixedValues = std::vector<std::optional<double>>;  ///< By the first of joined nodes.

std::vector<Ordinal> facets_of(const GroupCondition& condition, const Mesh& mesh) {
  return members_of(mesh.boundaries, condition.group, "boundary group", boundary_key);
}

void fix_group(const GroupCondition& condition, const Mesh& mesh, const JoinedNodes& joined,
               FixedValues& values, std::vector<std::string>& warnings) {
  ConditionValues formulas(condition);
  double largest = 0;
  double largest_change = 0;
  for (const Offset facet : facets_of(condition, mesh)) {
    for (int k = 0; k < mesh.dimension; ++k) {
      const Ordinal node = joined.first(mesh.facets[facet * mesh.dimension + k]);
      const double value = formulas.dirichlet.at(mesh.points[node]);
      largest = std::max(largest, std::abs(value));
      largest_change = std::max(largest_change, std::abs(value - values[node].value_or(value)));
      values[node] = value;
    }
  }
  if (largest_change <= 1e-12 * largest) return;  // As between sin(pi) and 0.
  warnings.push_back(concat("Boundary group \"", condition.group, "\" meets a group with ",
                            "another Dirichlet value. Being listed later, it sets the nodes ",
                            "that they share to ", condition.dirichlet.value_or(0).text(), "."));
}

/// Lumped like the mass: each corner takes an equal share of a facet.
void add_fluxes(const std::vector<GroupCondition>& conditions, const Mesh& mesh,
                const JoinedNodes& joined, MeshBoundary& applied) {
  std::vector<bool> is_taken(mesh.facets.size() / mesh.dimension);
  for (auto condition = conditions.rbegin(); condition != conditions.rend(); ++condition) {
    ConditionValues formulas(*condition);
    for (const Offset facet : facets_of(*condition, mesh)) {
      if (is_taken[facet]) continue;
      is_taken[facet] = true;
      if (!condition->has_flux()) continue;
      if (applied.inflow.is_zero()) {
        applied.inflow = filled_on_host<double>("inflow", mesh.points.size());
        applied.exchange = filled_on_host<double>("exchange", mesh.points.size());
      }
      const double share = facet_size(mesh, facet) / mesh.dimension;
      for (int k = 0; k < mesh.dimension; ++k) {
        const Ordinal node = mesh.facets[facet * mesh.dimension + k];
        if (applied.nodes.is_fixed(node)) continue;
        const Point& point = mesh.points[node];
        const double robin = formulas.robin.at(point);
        applied.exchange.values(joined.first(node)) += share * robin;
        applied.inflow.values(joined.first(node)) +=
            share * (formulas.flux.at(point) + robin * formulas.ambient.at(point));
      }
    }
  }
}

Nodes number_unknowns(const Mesh& mesh, const JoinedNodes& joined, const FixedValues& values) {
  const auto count = Ordinal(mesh.points.size());
  std::vector<Ordinal> rows(count);
  Ordinal unknowns = 0;
  for (Ordinal node = 0; node < count; ++node) {
    const Ordinal first = joined.first(node);
    rows[node] = values[first] ? Nodes::fixed : first < node ? rows[first] : unknowns++;
  }
  if (unknowns == 0) {
    throw SettingError(boundary_key,
                       concat("fixes all ", count, " nodes, so nothing is left to ",
                              "solve. Refine the mesh, or set problem.boundary: neumann."));
  }
  std::vector<double> fixed_values;
  if (std::count(rows.begin(), rows.end(), Nodes::fixed) > 0) {
    fixed_values.resize(count);
    for (Ordinal node = 0; node < count; ++node) {
      fixed_values[node] = values[joined.first(node)].value_or(0);
    }
  }
  return {mesh.node_tags, mesh.points, rows, std::move(fixed_values)};
}

}  // namespace

MeshBoundary apply_boundary(const Boundary& boundary, const Mesh& mesh, const NodeCells& node_cells,
                            const JoinedNodes& joined, std::vector<std::string>& warnings) {
  const auto* whole = std::get_if<WholeBoundary>(&boundary);
  const bool fixes_outside = whole != nullptr && *whole == WholeBoundary::dirichlet;
  const bool may_be_closed = mesh.dimension == 2 && least_axes(bounds_of(mesh.points)) == 3;
  const auto outside =
      fixes_outside || may_be_closed ? outer_facets(mesh, node_cells) : std::vector<Ordinal>();
  if (may_be_closed && outside.empty()) {
    warnings.push_back(concat(
        "The mesh is a closed surface with no tetrahedra",
        fixes_outside ? ", so problem.boundary: dirichlet fixes no node" : "",
        ". If a solid was meant, mesh its volume, and put that in a physical group as well."));
  }

  FixedValues values(mesh.points.size());
  if (fixes_outside) {
    for (const Ordinal node : without_periodic_faces(outside, mesh, joined)) {
      values[joined.first(node)] = 0;
    }
  }
  if (whole != nullptr) return {number_unknowns(mesh, joined, values)};

  const auto& conditions = std::get<std::vector<GroupCondition>>(boundary);
  for (const GroupCondition& condition : conditions) {
    if (condition.dirichlet) fix_group(condition, mesh, joined, values, warnings);
  }
  MeshBoundary applied{number_unknowns(mesh, joined, values)};
  add_fluxes(conditions, mesh, joined, applied);
  return applied;
}

}  // namespace fracwalk
