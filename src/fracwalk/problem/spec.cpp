#include "fracwalk/problem/spec.hpp"

#include <algorithm>

namespace fracwalk {
namespace {

template <class Spec>
auto physics_in(Spec& spec) -> decltype(&std::get<MeshSpec>(spec).physics) {
  if (auto* mesh = std::get_if<MeshSpec>(&spec)) return &mesh->physics;
  if (auto* block = std::get_if<BlockSpec>(&spec)) return &block->physics;
  if (auto* hexagon = std::get_if<HexagonSpec>(&spec)) return &hexagon->physics;
  if (auto* grid = std::get_if<GridSpec>(&spec)) return &grid->physics;
  return nullptr;
}

std::vector<const GroupCondition*> varying_conditions(const Boundary& boundary) {
  std::vector<const GroupCondition*> varying;
  if (const auto* conditions = std::get_if<std::vector<GroupCondition>>(&boundary)) {
    for (const GroupCondition& condition : *conditions) {
      if (condition.varies_in_time()) varying.push_back(&condition);
    }
  }
  return varying;
}

}  // namespace

const Physics* physics_of(const OperatorSpec& spec) { return physics_in(spec); }
Physics* physics_of(OperatorSpec& spec) { return physics_in(spec); }

int term_count(const Boundary& boundary) { return 1 + int(varying_conditions(boundary).size()); }

int term_of(const GroupCondition& condition, const Boundary& boundary) {
  if (!condition.varies_in_time()) return 0;
  const auto varying = varying_conditions(boundary);
  const auto is_it = [&](const GroupCondition* other) { return other->group == condition.group; };
  return 1 + int(std::find_if(varying.begin(), varying.end(), is_it) - varying.begin());
}

std::vector<TimeFactor> wall_factors(const ProblemSpec& spec) {
  std::vector<TimeFactor> factors;
  if (const Physics* physics = physics_of(spec.problem)) {
    for (const GroupCondition* condition : varying_conditions(physics->boundary))
      factors.push_back(condition->in_time);
  }
  return factors;
}

std::vector<SourceTerm> source_terms(const ProblemSpec& spec) {
  std::vector<SourceTerm> terms = spec.more_sources;
  if (spec.source) terms.insert(terms.begin(), {*spec.source});
  return terms;
}

bool has_source(const ProblemSpec& spec) {
  if (spec.source || !spec.more_sources.empty()) return true;
  const Physics* physics = physics_of(spec.problem);
  const auto* groups =
      std::get_if<std::vector<GroupCondition>>(physics != nullptr ? &physics->boundary : nullptr);
  return groups != nullptr && std::any_of(groups->begin(), groups->end(),
                                          [](const auto& group) { return group.is_a_source(); });
}

}  // namespace fracwalk
