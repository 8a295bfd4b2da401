#include "fracwalk/app/deck/parameters.hpp"

#include "fracwalk/app/deck/key.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

constexpr std::size_t max_parameters = 1000;
constexpr std::size_t longest_parameter_name = 60;

void check_parameter_name(const Key& key) {
  const std::string& name = key.name();
  if (names_in(name) != std::vector{name} || name[0] == '_' ||
      name.size() > longest_parameter_name) {
    key.fail(concat("is not a name that a formula can use. Start with a letter, and use up to ",
                    longest_parameter_name, " ASCII letters, digits and underscores."));
  }
  if (is_built_in(name)) {
    key.fail(
        "has a name that is taken, as are x, y, z, t, pi, order and the functions'. Rename it.");
  }
}

}  // namespace

std::vector<Parameter> read_parameters(const Key& section) {
  const std::vector<Key> members = section.members();
  if (members.size() > max_parameters) {
    section.fail(concat("has ", members.size(), " names, but may have ", max_parameters, "."));
  }
  std::vector<Parameter> parameters;
  for (const Key& key : members) {
    check_parameter_name(key);
    for (const std::string& name : names_in(key.text("a number"))) {
      if (!section.find(name)) continue;
      key.fail(concat("names the parameter ", name,
                      ", but must be a number. Write the formula where it is used."));
    }
    parameters.push_back({key.name(), key.number()});
  }
  return parameters;
}

void require_use(const std::vector<Parameter>& parameters, const Key& section) {
  Words used;
  for (const Parameter& parameter : parameters) {
    if (!parameter.used_by.empty()) used.push_back(parameter.name);
  }
  for (const Parameter& parameter : parameters) {
    if (!parameter.used_by.empty()) continue;
    section.required(parameter.name, "a number")
        .fail(concat("is unused: no formula or number of the deck names it. ",
                     suggestion(parameter.name, used), "Use it, or remove it."));
  }
}

}  // namespace fracwalk
