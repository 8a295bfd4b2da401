// Values that are given by region of a mesh, and their means at the nodes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

/// By cell. Cells in none of the regions get `rest`, and without one are refused.
std::vector<double> values_by_cell(const std::vector<RegionValue>& values, const Mesh& mesh,
                                   const std::string& key, Allowed allowed,
                                   std::optional<double> rest);

/// By node: the integral of `by_cell` over its share of the cells around it.
std::vector<double> integrals_by_node(const std::vector<double>& by_cell, const Mesh& mesh);

/// By node: the mean of `by_cell` over that share, and over the shares of the nodes joined to it.
/// Inside a region it is the region's value exactly.
std::vector<double> means_by_node(const std::vector<double>& by_cell, const Mesh& mesh);

}  // namespace fracwalk
