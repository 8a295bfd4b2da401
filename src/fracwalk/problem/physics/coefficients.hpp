// The diffusivity and the velocity, cell by cell.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "fracwalk/formats/mesh.hpp"
#include "fracwalk/problem/formula/samples.hpp"
#include "fracwalk/problem/space/discretization.hpp"
#include "fracwalk/problem/spec.hpp"

namespace fracwalk {

struct Coefficients {
  Samples diffusivity;                   ///< By cell. Positive.
  std::array<Samples, 3> velocity = {};  ///< By cell.

  [[nodiscard]] Point velocity_in(std::size_t cell) const {
    return {velocity[0][cell], velocity[1][cell], velocity[2][cell]};
  }
  [[nodiscard]] bool has_flow() const {
    return !velocity[0].is_zero() || !velocity[1].is_zero() || !velocity[2].is_zero();
  }
};

/// On a mesh with its nodes. Formulas are taken at the centroids, so that they may jump between
/// cells.
Coefficients coefficients_on(const Discretization& space, const Physics& physics);

/// Warns where convection outruns diffusion across a cell, which makes plain Galerkin oscillate.
std::optional<std::string> peclet_warning(const Mesh& mesh, const Coefficients& coefficients);

}  // namespace fracwalk
