#include "fracwalk/app/deck/override.hpp"

#include <algorithm>
#include <sstream>
#include <utility>
#include <vector>

#include "fracwalk/app/deck/spelling.hpp"
#include "fracwalk/app/deck/yaml.hpp"

namespace fracwalk {
namespace {

using Kind = Setting::Kind;

std::vector<std::string> split_at_dots(const std::string& key) {
  std::vector<std::string> names;
  std::istringstream stream(key + ".");
  for (std::string name; std::getline(stream, name, '.');) names.push_back(name);
  return names;
}

/// The section `name` of `parent`, made where it is missing.
Setting& enter(Setting& parent, const std::string& name, const Origin& origin) {
  Setting* section = parent.child(name);
  if (section == nullptr) {
    section = &parent.children.emplace_back(Setting{Kind::section, origin, "", name});
  }
  if (section->kind == Kind::null) section->kind = Kind::section;
  if (section->kind != Kind::section) {
    throw origin.error("'" + abridged(name) + "' holds a value, not keys. Set it as a whole.");
  }
  return *section;
}

/// Scripts remove keys that a deck may lack, so only a name that is nearly a key's is doubted.
void doubt_misspelling(Setting& section, const std::string& name, const Source& source) {
  for (Setting& sibling : section.children) {
    if (std::min(name.size(), sibling.name.size()) < 4) continue;
    if (edits_between(lower_case(name), sibling.name) > 2) continue;
    sibling.doubts.push_back("stays, since " + source.name + " names no key. Check its spelling.");
  }
}

}  // namespace

void apply_override(Setting& deck, const std::string& assignment) {
  const Source source{"--set " + abridged(assignment)};
  const std::size_t equals = assignment.find('=');
  const std::vector<std::string> names = split_at_dots(assignment.substr(0, equals));
  // An empty value is most often an unset shell variable, so it does not stand for null.
  const std::size_t start = assignment.find_first_not_of(" \t\r\n", equals + 1);
  if (equals == std::string::npos || start == std::string::npos || names.size() > max_deck_depth ||
      std::count(names.begin(), names.end(), "") > 0) {
    throw InputError(source.name, 0, "write KEY=VALUE, such as run.paths=1e7 or output.plot=null.");
  }
  Setting value = parse_yaml(assignment.substr(equals + 1), source);
  value.name = names.back();
  if (value.kind == Kind::null && assignment[start] == '#') {
    throw InputError(source.name, 0, "YAML takes the value for a comment. Put it in quotes.");
  }
  if (!value.comment.empty()) {
    value.doubts.push_back(
        "is '" + abridged(value.text) +
        "', since YAML takes the rest for a comment. If it is none, put the value in quotes.");
  }

  Setting* section = &deck;
  for (std::size_t level = 0; level + 1 < names.size(); ++level) {
    if (value.kind == Kind::null && section->child(names[level]) == nullptr) {
      return doubt_misspelling(*section, names[level], source);
    }
    section = &enter(*section, names[level], value.origin);
  }
  if (value.kind == Kind::null && section->child(value.name) == nullptr) {
    doubt_misspelling(*section, value.name, source);
  }
  section->children.remove_if([&](const Setting& child) { return child.name == value.name; });
  if (value.kind != Kind::null) section->children.push_back(std::move(value));
}

}  // namespace fracwalk
