// Finding the regions and boundary groups that a deck names.
#pragma once

#include <string>
#include <vector>

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk {

/// Such as `1 "left wall", 2, "inlet"`, cut short where there are very many.
std::string list_groups(const std::vector<Group>& groups);

/// The members of every group named `label`, or else of every group with that number. Where there
/// are none it throws a SettingError on `key`, which calls a group a `kind`.
std::vector<Ordinal> members_of(const std::vector<Group>& groups, const std::string& label,
                                const std::string& kind, const std::string& key);

/// These also say so where `label` is a group of another dimension.
std::vector<Ordinal> cells_of_region(const Mesh& mesh, const std::string& label,
                                     const std::string& key);
std::vector<Ordinal> facets_of_group(const Mesh& mesh, const std::string& label,
                                     const std::string& key);

}  // namespace fracwalk
