#include "fracwalk/app/deck/problem_keys.hpp"

#include <algorithm>

namespace fracwalk {
namespace {

template <class Spec>
struct Form {
  std::string_view type;
  Spec (*read)(const Key& section);
};

/// Reads `section` in the form that its `type` names.
template <class Spec>
Spec read_by_type(const Key& section, const std::vector<Form<Spec>>& forms) {
  Words types;
  for (const Form<Spec>& form : forms) types.push_back(form.type);
  return forms[section.required("type", listed(types, "or")).one_of(types)].read(section);
}

Diffusivity read_diffusivity(const Key& key) {
  if (!key.is_section()) return key.number();
  std::vector<RegionValue> by_region;
  for (const Key& region : key.members()) by_region.push_back({region.name(), region.number()});
  return by_region;
}

bool is_dirichlet(const Key& key) { return key.one_of({"dirichlet", "neumann"}) == 0; }

std::optional<double> read_dirichlet_value(const Key& group) {
  if (!group.is_section()) return is_dirichlet(group) ? std::optional(0.0) : std::nullopt;
  group.allow_only({"dirichlet"});
  return group.required("dirichlet", "the value on this boundary").number();
}

Boundary read_boundary(const Key& key) {
  if (!key.is_section()) {
    return is_dirichlet(key) ? WholeBoundary::dirichlet : WholeBoundary::neumann;
  }
  std::vector<GroupCondition> by_group;
  for (const Key& group : key.members()) {
    by_group.push_back({group.name(), read_dirichlet_value(group)});
  }
  return by_group;
}

Physics read_physics(const Key& problem, const Physics& defaults) {
  const double diffusivity = std::get<double>(defaults.diffusivity);
  return {read_diffusivity(problem.with_default("diffusivity", diffusivity)),
          problem.with_default("velocity", "[0, 0, 0]").numbers(),
          read_boundary(problem.with_default("boundary", "dirichlet"))};
}

OperatorSpec read_laplacian(const Key& problem) {
  problem.allow_only({"type", "m", "half_width"});
  LaplacianSpec spec;
  spec.m = problem.required("m", "the number of grid points a side").whole_number<std::int64_t>();
  spec.half_width = problem.with_default("half_width", spec.half_width).number();
  return spec;
}

OperatorSpec read_matrix(const Key& problem) {
  problem.allow_only({"type", "file", "scale", "mass"});
  MatrixSpec spec{problem.required("file", "a Matrix Market file").input_file()};
  spec.scale = problem.with_default("scale", spec.scale).number();
  if (const auto mass = problem.find("mass")) spec.mass = mass->input_file();
  return spec;
}

OperatorSpec read_mesh(const Key& problem) {
  problem.allow_only({"type", "file", "diffusivity", "velocity", "boundary"});
  MeshSpec spec{problem.required("file", "a .msh or .mphtxt file").input_file()};
  spec.physics = read_physics(problem, spec.physics);
  return spec;
}

OperatorSpec read_block(const Key& problem) {
  problem.allow_only({"type", "s", "h", "diffusivity", "velocity", "boundary"});
  BlockSpec spec;
  spec.s = problem.required("s", "half the block's width, in metres").number();
  spec.h = problem.with_default("h", spec.h).number();
  spec.physics = read_physics(problem, spec.physics);
  return spec;
}

OperatorSpec read_hexagon(const Key& problem) {
  problem.allow_only({"type", "h", "diffusivity", "velocity", "boundary"});
  HexagonSpec spec{problem.required("h", "the element size").number()};
  spec.physics = read_physics(problem, spec.physics);
  return spec;
}

FieldSpec read_impulse(const Key& field) {
  field.allow_only({"type", "index", "at", "value", "mass"});
  ImpulseField spec;
  if (const auto index = field.find("index")) spec.index = index->whole_number<std::int64_t>();
  if (const auto at = field.find("at")) spec.at = at->numbers();
  if (const auto mass = field.find("mass")) spec.mass = mass->number();
  if (!spec.mass || field.find("value")) spec.value = field.with_default("value", 1).number();
  return spec;
}

FieldSpec read_box(const Key& field) {
  field.allow_only({"type", "min", "max", "value"});
  BoxField spec{field.required("min", "the lower corner, as [x, y, z]").numbers(),
                field.required("max", "the upper corner, as [x, y, z]").numbers()};
  spec.value = field.with_default("value", spec.value).number();
  return spec;
}

FieldSpec read_constant(const Key& field) {
  field.allow_only({"type", "value"});
  return ConstantField{field.required("value", "a number").number()};
}

FieldSpec read_file_field(const Key& field) {
  field.allow_only({"type", "file"});
  return FileField{field.required("file", "a file with a value for each node").input_file()};
}

OperatorSpec read_operator(const Key& problem) {
  return read_by_type<OperatorSpec>(problem, {{"laplacian2d", read_laplacian},
                                              {"matrix", read_matrix},
                                              {"mesh", read_mesh},
                                              {"block", read_block},
                                              {"hexagon", read_hexagon}});
}

FieldSpec read_field(const Key& field) {
  return read_by_type<FieldSpec>(field, {{"impulse", read_impulse},
                                         {"box", read_box},
                                         {"constant", read_constant},
                                         {"file", read_file_field}});
}

bool has_dirichlet_value(const Physics& physics) {
  const auto* groups = std::get_if<std::vector<GroupCondition>>(&physics.boundary);
  return groups != nullptr && std::any_of(groups->begin(), groups->end(), [](const auto& group) {
           return group.dirichlet.value_or(0) != 0;
         });
}

}  // namespace

ProblemSpec read_problem_keys(const Key& deck) {
  ProblemSpec spec{
      read_operator(deck.required("problem", "one such as {type: laplacian2d, m: 80}"))};
  if (const auto source = deck.find("source")) spec.source = read_field(*source);
  spec.initial =
      read_field(has_source(spec) ? deck.with_default("initial", "{type: constant, value: 0}")
                                  : deck.required("initial", "a start such as {type: impulse}"));
  return spec;
}

bool has_source(const ProblemSpec& spec) {
  const auto* mesh = std::get_if<MeshSpec>(&spec.problem);
  const auto* block = std::get_if<BlockSpec>(&spec.problem);
  return spec.source || (mesh != nullptr && has_dirichlet_value(mesh->physics)) ||
         (block != nullptr && has_dirichlet_value(block->physics));
}

}  // namespace fracwalk
