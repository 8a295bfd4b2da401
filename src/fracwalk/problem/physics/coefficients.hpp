// The diffusivity and the velocity, cell by cell.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "fracwalk/formats/mesh.hpp"
#include "fracwalk/problem/formula/samples.hpp"
#include "fracwalk/problem/physics/diffusivity.hpp"
#include "fracwalk/problem/space/discretization.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

struct Coefficients {
  Diffusivities diffusivity;
  std::array<Samples, 3> velocity = {};  ///< By cell.

  [[nodiscard]] Point velocity_in(std::size_t cell) const {
    return {velocity[0][cell], velocity[1][cell], velocity[2][cell]};
  }
  [[nodiscard]] bool has_flow() const {
    return !velocity[0].is_zero() || !velocity[1].is_zero() || !velocity[2].is_zero();
  }
};

/// The velocity on the boundary itself, half a cell from where the rows take it. For one thread.
class BoundaryVelocity {
 public:
  explicit BoundaryVelocity(const Velocity& velocity);

  /// A formula that has no value there gives way to that of the cell beside it.
  Point at(const Point& point, Point in_cell);

 private:
  std::vector<Evaluator> components_;
};

/// On a mesh with its nodes. Formulas are taken at the centroids, so that they may jump between
/// cells.
Coefficients coefficients_on(const Discretization& space, const Physics& physics);

/// By node of a mesh: the mean over its share of the cells around it. So it may be 0 on an axis.
Samples capacity_on(const Discretization& space, const Physics& physics);

/// Warns where convection outruns diffusion across a cell, which makes plain Galerkin oscillate.
std::optional<std::string> peclet_warning(const Mesh& mesh, const Coefficients& coefficients);

}  // namespace fracwalk
