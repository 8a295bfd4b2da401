#include "fracwalk/problem/problem.hpp"

#include <algorithm>
#include <utility>

#include "fracwalk/problem/fields.hpp"
#include "fracwalk/problem/finite_elements.hpp"
#include "fracwalk/problem/grid.hpp"
#include "fracwalk/problem/imported_matrix.hpp"
#include "fracwalk/problem/laplacian.hpp"
#include "fracwalk/problem/time_factors.hpp"

namespace fracwalk {
namespace {

Vector optional_vector(const std::string& label, const std::vector<double>& values) {
  return values.empty() ? Vector() : to_device(label, values);
}

void warn_of_far_impulse(const FieldSpec& field, const std::string& key, Discretization& space) {
  const auto* impulse = std::get_if<ImpulseField>(&field);
  if (impulse && !impulse->at.empty())
    warn_of_far_points(space.nodes, {impulse->at}, key + ".at", space.warnings);
}

void add_sources(const ProblemSpec& spec, Discretization& space, System& system) {
  std::vector<double> steady = source_values(spec.source, space);
  for (const SourceTerm& term : spec.more_sources) {
    const std::vector<double> shape = field_values(term.field, space, term.key);
    if (const auto& factor = term.in_time.constant()) {
      add_to_source(shape, *factor, steady);
    } else {
      system.timed_sources.push_back({to_device("fracwalk::problem::timed_source", shape), {}});
    }
  }
  system.source = optional_vector("fracwalk::problem::source", steady);
  set_time_factors(spec, system);
  for (const SourceTerm& term : source_terms(spec))
    warn_of_far_impulse(term.field, term.key, space);
}

void add_orders(const OrderSpec& spec, const Discretization& space, Problem& problem) {
  const std::vector<double> orders = order_values(spec, space);
  const auto [least, greatest] = std::minmax_element(orders.begin(), orders.end());
  problem.orders = {*least, *greatest};
  if (*least < *greatest) problem.system.orders = to_device("fracwalk::problem::orders", orders);
}

}  // namespace

Problem build_problem(const ProblemSpec& spec) {
  Discretization space =
      std::visit([](const auto& type) { return discretize(type); }, spec.problem);
  Problem problem;
  System& system = problem.system;
  system.initial = to_device("fracwalk::problem::initial", initial_values(spec.initial, space));
  warn_of_far_impulse(spec.initial, "initial", space);
  add_sources(spec, space, system);
  if (spec.orders) add_orders(*spec.orders, space, problem);
  problem.observables = observables_on(spec.observables, space);
  system.mass = optional_vector("fracwalk::problem::mass", space.mass);
  system.a = to_device("fracwalk::problem::a", space.a);
  problem.unknowns = space.a.rows - space.padding_rows;
  problem.nodes = std::move(space.nodes);
  problem.warnings = std::move(space.warnings);
  problem.mesh = std::move(space.mesh);
  problem.lattice = space.lattice;
  if (const auto* grid = std::get_if<LaplacianSpec>(&spec.problem)) problem.grid = *grid;
  return problem;
}

std::shared_ptr<const Mesh> output_mesh(const Problem& problem) {
  if (problem.grid) {
    return std::make_shared<const Mesh>(grid_mesh(Ordinal(problem.grid->m), problem.nodes));
  }
  if (!problem.lattice) return problem.mesh;
  return std::make_shared<const Mesh>(mesh_between(problem.nodes, *problem.lattice));
}

}  // namespace fracwalk
