// Small systems with known solutions, and a way to solve them that spares tests the Kokkos headers.
#pragma once

#include <vector>

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/host_system.hpp"
#include "fracwalk/core/monitor.hpp"
#include "fracwalk/core/result.hpp"

namespace fracwalk::testing {

using Rows = std::vector<std::vector<double>>;

HostSystem dense_system(const Rows& a, const std::vector<double>& initial);

/// Mixed signs, an uneven diagonal, and no symmetry.
HostSystem three_by_three();

/// The paper's Laplacian and impulse.
HostSystem laplacian(Ordinal m);

/// The built-in block with s = 0.3 and an impulse at its centre: a mixed-sign matrix with a mass.
HostSystem block(double h);

/// One node is a million times as fast as the rest.
HostSystem uneven_chain();

/// Finite volumes of side 1, with x running fastest, and an impulse near the middle.
struct Grid {
  std::vector<Ordinal> cells;
  bool absorbs = true;       ///< At its walls. Otherwise nothing flows through them.
  double drift = 0;          ///< Along x.
  double upper_layer = 1;    ///< The diffusivity in the upper half of the last axis.
  double roughness = 0;      ///< How much each face's diffusivity differs at random.
  bool is_shuffled = false;  ///< Whether the cells are numbered at random.
};
HostSystem grid_system(const Grid& grid);

Ordinal impulse_row(const HostSystem& system);

Options walk_options(double alpha, std::vector<double> times, std::uint64_t paths,
                     Method method = Method::fast, Estimator estimator = Estimator::automatic);

Result run(const HostSystem& system, const Options& options, const Communicator& ranks = {},
           const Monitor& monitor = {});

/// By the deterministic solver, whose own tests are against closed forms.
std::vector<double> deterministic_values(const HostSystem& system, Options options);

void check_same(const Result& left, const Result& right);

/// Requires every value within 4.5 standard errors, and every error below `largest_error`.
void check_within_errors(const Result& result, const std::vector<double>& expected,
                         double largest_error);

}  // namespace fracwalk::testing
