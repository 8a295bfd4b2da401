// From a description to a system that the solver takes, with what outputs need beside it.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fracwalk/core/types.hpp"
#include "fracwalk/formats/mesh.hpp"
#include "fracwalk/problem/nodes.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

struct Problem {
  /// `source` includes the pull of non-zero Dirichlet values, and is empty where there is neither.
  System system;
  Nodes nodes;
  std::vector<std::string> warnings;

  std::optional<LaplacianSpec> grid;  ///< For `laplacian2d`.
  std::shared_ptr<const Mesh> mesh;   ///< For the problems on a mesh. Writers call `output_mesh`.
};

/// Reads and assembles. The result has the same bits on every rank and thread count. Throws a
/// SettingError where a deck key is to blame, and an InputError where a data file is.
Problem build_problem(const ProblemSpec& spec);

/// The cells on which to draw a solution: point i is node i. A Laplacian's are made by this call,
/// and there are none for m = 1. Null where the problem has no geometry.
std::shared_ptr<const Mesh> output_mesh(const Problem& problem);

}  // namespace fracwalk
