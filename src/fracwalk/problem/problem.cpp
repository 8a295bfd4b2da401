#include "fracwalk/problem/problem.hpp"

#include <utility>

#include "fracwalk/problem/formula/time_factors.hpp"
#include "fracwalk/problem/grid/grid.hpp"
#include "fracwalk/problem/matrix/imported_matrix.hpp"
#include "fracwalk/problem/matrix/laplacian.hpp"
#include "fracwalk/problem/mesh/finite_elements.hpp"
#include "fracwalk/problem/values/fields.hpp"
#include "fracwalk/problem/values/places.hpp"

namespace fracwalk {
namespace {

void add_sources(const ProblemSpec& spec, const Discretization& space, System& system) {
  HostArray<double> steady = source_values(spec.source, space);
  for (const SourceTerm& term : spec.more_sources) {
    const HostArray<double> shape = field_values(term.field, space, term.key);
    if (const auto& factor = term.in_time.constant()) {
      add_to_source(shape, *factor, steady);
    } else {
      system.timed_sources.push_back({for_kernels(shape), {}});
    }
  }
  system.source = for_kernels(steady);
  set_time_factors(spec, system);
}

void add_orders(const OrderSpec& spec, const Discretization& space, Problem& problem) {
  const HostArray<double> orders = order_values(spec, space);
  const ValueRange range = range_of(orders);
  problem.orders = range;
  if (!range.is_one_value()) problem.system.orders = for_kernels(orders);
}

}  // namespace

Problem build_problem(const ProblemSpec& spec, const Selection& selection) {
  Discretization space =
      std::visit([](const auto& type) { return discretize(type); }, spec.problem);
  Problem problem;
  System& system = problem.system;
  system.initial = for_kernels(initial_values(spec.initial, space));
  add_sources(spec, space, system);
  if (spec.orders) add_orders(*spec.orders, space, problem);
  problem.observables = observables_on(spec.observables, space);
  problem.selected = select_nodes(space, selection);
  system.mass = for_kernels(space.mass);
  system.a = space.a;
  problem.unknowns = space.rows() - space.padding_rows;
  problem.nodes = std::move(space.nodes);
  problem.warnings = std::move(space.warnings);
  problem.mesh = std::move(space.mesh);
  problem.lattice = space.lattice;
  if (const auto* grid = std::get_if<LaplacianSpec>(&spec.problem); grid && !grid->is_network) {
    problem.grid = *grid;
  }
  return problem;
}

std::shared_ptr<const Mesh> output_mesh(const Problem& problem) {
  if (!problem.lattice) return problem.mesh;
  return std::make_shared<const Mesh>(mesh_between(problem.nodes, *problem.lattice));
}

}  // namespace fracwalk
