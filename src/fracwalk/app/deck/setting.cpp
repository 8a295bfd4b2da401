#include "fracwalk/app/deck/setting.hpp"

#include "fracwalk/core/text.hpp"

namespace fracwalk {

std::string Origin::text() const {
  return source->has_lines && line > 0 ? concat(source->name, ":", line) : source->name;
}

Setting* Setting::child(std::string_view child_name) {
  for (Setting& candidate : children) {
    if (candidate.name == child_name) return &candidate;
  }
  return nullptr;
}

const Origin& origin_of(const Setting& root, std::string_view key) {
  if (!key.empty() && key.front() == '.') key.remove_prefix(1);
  std::size_t number = 0;
  // Group names may hold dots, so the key is matched against the names and not split.
  for (const Setting& child : root.children) {
    const std::string name =
        root.kind == Setting::Kind::list ? concat("[", ++number, "]") : child.name;
    if (key.substr(0, name.size()) != name) continue;
    if (key.size() == name.size()) return child.origin;
    if (key[name.size()] == '.' || key[name.size()] == '[') {
      return origin_of(child, key.substr(name.size()));
    }
  }
  return root.origin;
}

std::vector<std::string> doubts_in(const Setting& root, const std::string& key) {
  std::vector<std::string> warnings;
  for (const std::string& doubt : root.doubts) {
    warnings.push_back(concat(root.origin.text(), ": ", key, " ", doubt));
  }
  std::size_t number = 0;
  for (const Setting& child : root.children) {
    const std::string step = root.kind == Setting::Kind::list
                                 ? "[" + std::to_string(++number) + "]"
                                 : (key.empty() ? "" : ".") + abridged(child.name);
    const std::vector<std::string> more = doubts_in(child, key + step);
    warnings.insert(warnings.end(), more.begin(), more.end());
  }
  return warnings;
}

std::string abridged(std::string_view text) {
  constexpr std::size_t longest = 100;
  return concat(text.substr(0, longest), text.size() > longest ? "..." : "");
}

}  // namespace fracwalk
