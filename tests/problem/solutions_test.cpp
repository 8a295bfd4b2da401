// Solutions of assembled problems, against what the equation itself says of them.
#include <cmath>

#include "fracwalk/problem/problem.hpp"
#include "fracwalk/solver/solve.hpp"
#include "problem/helpers.hpp"
#include "support/files.hpp"

namespace fracwalk::testing {
namespace {

using Values = std::vector<double>;

const double pi = std::acos(-1.0);

Values solution(const Problem& problem, double alpha, double time) {
  Options options;
  options.equation = {alpha, {time}};
  options.method = Method::deterministic;
  return solve(problem.system, options).values;
}

template <class Field>
Values on_unknowns(const Problem& problem, const Field& field) {
  Values values;
  for (Ordinal node = 0; node < problem.nodes.count(); ++node) {
    if (!problem.nodes.is_fixed(node)) values.push_back(field(problem.nodes.point(node)));
  }
  return values;
}

/// ∫ a b, by the lumped mass.
double integral(const Problem& problem, const Values& a, const Values& b) {
  const Values mass = to_host(problem.system.mass);
  double total = 0;
  for (std::size_t row = 0; row < mass.size(); ++row) total += mass[row] * a[row] * b[row];
  return total;
}

/// The L2 error of the block's slowest mode at α = ½, where E_α(−x) = exp(x²) erfc(x).
double error_of_slowest_mode(double h) {
  Problem problem = build_problem({BlockSpec{0.5, h, {0.05}}});
  const Values mode = on_unknowns(problem, [](const Point& p) {
    return std::sin(pi * p[0]) * std::sin(pi * p[1]) * std::sin(pi * p[2] / 10);
  });
  problem.system.initial = to_device("mode", mode);
  const double x = 0.05 * pi * pi * 2.01;
  Values error = solution(problem, 0.5, 1);
  for (std::size_t row = 0; row < error.size(); ++row) {
    error[row] -= std::exp(x * x) * std::erfc(x) * mode[row];
  }
  return std::sqrt(integral(problem, error, error));
}

}  // namespace

TEST_CASE("A problem has a source, a mass and a mesh only where they mean something") {
  const Problem grid = build_problem({LaplacianSpec{3}});
  CHECK(grid.system.source.size() == 0);
  CHECK(grid.system.mass.size() == 0);
  CHECK(grid.mesh == nullptr);
  CHECK(output_mesh(grid)->cell_count() == 8);

  const Problem plate = build_problem({MatrixSpec{source_file("inputs/data/plate_stiffness.mtx"),
                                                  -1, source_file("inputs/data/plate_mass.mtx")},
                                       ImpulseField{}, ConstantField{2}});
  CHECK(to_host(plate.system.source) == Values(plate.nodes.count(), 2));
  CHECK_THAT(sum(to_host(plate.system.mass)), WithinRel(3, 1e-12));
  CHECK(output_mesh(plate) == nullptr);
}

TEST_CASE("The error falls with the square of h on an irregular mesh") {
  const double coarse = error_of_slowest_mode(1.0 / 8);
  const double fine = error_of_slowest_mode(1.0 / 16);
  CHECK(fine < 0.005);
  CHECK_THAT(std::log2(coarse / fine), WithinAbs(2, 0.15));
}

TEST_CASE("An insulated body keeps its mass") {
  const Physics insulated{9.4e-5, {}, WholeBoundary::neumann};
  const Problem problem =
      build_problem({MeshSpec{source_file("inputs/data/housing.msh"), insulated},
                     ImpulseField{{}, {-0.3, 0, 0}, {}, 2.5}});
  const Values y = solution(problem, 0.7, 1000);
  const Values start = to_host(problem.system.initial);
  CHECK_THAT(integral(problem, y, Values(y.size(), 1)), WithinRel(2.5, 1e-7));
  CHECK(integral(problem, y, y) < 0.1 * integral(problem, start, start));
}

TEST_CASE("The centre of mass drifts by velocity × t^α / Γ(1 + α)") {
  const double speed = GENERATE(0.5, -1.0);
  const Physics flow{0.3, {0, 0, speed}, WholeBoundary::neumann};
  const Problem problem = build_problem({BlockSpec{1, 0.25, flow}, ImpulseField{{}, {}, {}, 1}});
  const Values offset = on_unknowns(problem, [](const Point& p) { return p[2] - 10; });
  CHECK_THAT(integral(problem, solution(problem, 0.7, 0.5), offset),
             WithinRel(speed * std::pow(0.5, 0.7) / std::tgamma(1.7), 1e-4));
}

TEST_CASE("A bar between two Dirichlet values settles on a straight line") {
  const Physics ends{1.0, {}, Conditions{{"zmin", 1}, {"zmax", 4}}};
  const Problem problem = build_problem({BlockSpec{0.3, 0.2, ends}, ConstantField{0}});
  const Values line = on_unknowns(problem, [](const Point& p) { return 1 + p[2] / 2; });
  CHECK_THAT(solution(problem, 1, 100), IsNear(line, 1e-7));
}

}  // namespace fracwalk::testing
