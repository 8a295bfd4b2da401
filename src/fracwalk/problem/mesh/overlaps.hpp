// Which condition holds on a facet that is in several boundary groups.
#pragma once

#include <string>
#include <vector>

#include "fracwalk/formats/mesh.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

struct HeldFacets {
  const GroupCondition* condition;
  std::vector<Ordinal> facets;
};

/// In the order of `conditions`. The later one holds, with a warning, but no Dirichlet group loses
/// all its facets to conditions of another kind. Two Dirichlet groups both keep what they share,
/// since their values are settled node by node.
std::vector<HeldFacets> share_out_facets(const std::vector<GroupCondition>& conditions,
                                         const Mesh& mesh, std::vector<std::string>& warnings);

}  // namespace fracwalk
