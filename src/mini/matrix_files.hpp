// A problem from Matrix Market files, such as a stiffness and a mass matrix.
#pragma once

#include <filesystem>
#include <vector>

#include "fracwalk/core/host_matrix.hpp"

namespace fracwalk::mini {

struct MatrixFiles {
  std::filesystem::path matrix;
  std::filesystem::path mass;  ///< A vector, or a matrix that is lumped by rows. Empty for none.
  double scale = 1;
};

struct ImportedSystem {
  HostMatrix a;  ///< scale · mass⁻¹ · matrix.
  std::vector<double> mass;
};

ImportedSystem read_system(const MatrixFiles& files);

}  // namespace fracwalk::mini
