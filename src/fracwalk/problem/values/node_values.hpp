// Matching a vector from a file with a problem's nodes.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "fracwalk/formats/vector_file.hpp"
#include "fracwalk/problem/space/nodes.hpp"

namespace fracwalk {

/// A value for each node that is not fixed. A vector with indices is matched by them, and must
/// cover those nodes. One without has a value for each of them, or for every node. Coordinates that
/// do not bear that match out place the values themselves. Faults are blamed on `file`.
std::vector<double> values_by_unknown(const FileVector& vector, const Nodes& nodes,
                                      const std::filesystem::path& file,
                                      std::vector<std::string>& warnings);

}  // namespace fracwalk
