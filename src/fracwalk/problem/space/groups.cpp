#include "fracwalk/problem/space/groups.hpp"

#include <algorithm>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

std::string title_of(const Group& group) {
  if (group.name.empty()) return concat(group.number);
  const std::string quoted = concat('"', group.name, '"');
  return group.number == 0 ? quoted : concat(group.number, " ", quoted);
}

bool is_named(const Group& group, const std::string& label) {
  return !label.empty() && group.name == label;
}

bool is_numbered(const Group& group, const std::string& label) {
  return group.number != 0 && std::to_string(group.number) == label;
}

const std::vector<Group>& groups_of(const Mesh& mesh, int dimension) {
  if (dimension == mesh.dimension) return mesh.regions;
  return dimension == mesh.dimension - 1 ? mesh.boundaries : mesh.lower_groups[dimension];
}

std::vector<Ordinal> members_in(const Mesh& mesh, int dimension, const std::string& label,
                                const std::string& key) {
  const auto is_among = [&](int other) {
    const std::vector<Group>& groups = groups_of(mesh, other);
    return std::any_of(groups.begin(), groups.end(), [&](const Group& group) {
      return is_named(group, label) || is_numbered(group, label);
    });
  };
  const std::vector<Group>& own = groups_of(mesh, dimension);
  const bool is_region = dimension == mesh.dimension;
  const char* kind = is_region ? "region" : "boundary group";
  constexpr std::array things{"points", "curves", "surfaces", "volumes"};
  for (int other = mesh.dimension; other >= 0 && !is_among(dimension); --other) {
    if (!is_among(other)) continue;
    throw SettingError(
        key, concat("names \"", label, "\", which is a group of ", things[other], ", but a ",
                    mesh.dimension, "D mesh takes ", is_region ? "values" : "conditions", " on ",
                    things[dimension], " only, and has no such ", kind, ". ",
                    own.empty() ? "Define one in the mesher."
                                : concat("It has ", list_groups(own), ".")));
  }
  return members_of(own, label, kind, key);
}

}  // namespace

std::vector<Ordinal> cells_of_region(const Mesh& mesh, const std::string& label,
                                     const std::string& key) {
  return members_in(mesh, mesh.dimension, label, key);
}

std::vector<Ordinal> facets_of_group(const Mesh& mesh, const std::string& label,
                                     const std::string& key) {
  return members_in(mesh, mesh.dimension - 1, label, key);
}

std::string list_groups(const std::vector<Group>& groups) {
  constexpr std::size_t most = 60;
  std::string list;
  for (std::size_t k = 0; k < std::min(groups.size(), most); ++k) {
    list += (k > 0 ? ", " : "") + title_of(groups[k]);
  }
  return groups.size() > most ? concat(list, " and ", groups.size() - most, " more") : list;
}

std::vector<Ordinal> members_of(const std::vector<Group>& groups, const std::string& label,
                                const std::string& kind, const std::string& key) {
  const auto has_name = [&](const Group& group) { return is_named(group, label); };
  const auto has_number = [&](const Group& group) { return is_numbered(group, label); };
  const bool by_name = std::any_of(groups.begin(), groups.end(), has_name);
  std::vector<Ordinal> members;
  for (const Group& group : groups) {
    if (by_name ? has_name(group) : has_number(group)) {
      members.insert(members.end(), group.members.begin(), group.members.end());
    }
  }
  if (!members.empty()) return members;
  if (by_name || std::any_of(groups.begin(), groups.end(), has_number)) {
    throw SettingError(
        key, concat("names the ", kind, " \"", label, "\", which is named in the mesh but holds ",
                    "no element. Gmsh loses the groups when it saves format 2.2 with -save_all or ",
                    "Mesh.SaveAll: save without that, or in format 4.1."));
  }

  const std::string remedy = groups.empty()
                                 ? "It has none: define them in the mesher, or give one value."
                                 : concat("It has ", list_groups(groups), ".");
  throw SettingError(key, concat("names the ", kind, " \"", label, "\", but the body has no such ",
                                 kind, ". ", remedy));
}

}  // namespace fracwalk
