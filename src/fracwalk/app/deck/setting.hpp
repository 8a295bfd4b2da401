// A deck as a tree, in which every value knows where it was written.
#pragma once

#include <cstdint>
#include <filesystem>
#include <list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "fracwalk/core/error.hpp"

namespace fracwalk {

/// A piece of YAML: a deck file, or one `--set`.
struct Source {
  std::string name;
  std::filesystem::path folder = {};  ///< What its input paths are relative to.
  bool has_lines = false;
};

struct Origin {
  std::shared_ptr<const Source> source;
  std::int64_t line = 0;

  /// Such as "deck.yaml:7".
  [[nodiscard]] std::string text() const;
  [[nodiscard]] InputError error(const std::string& message) const { return {text(), 0, message}; }
};

struct Setting {
  enum class Kind {
    null,
    text,
    literal,  ///< A number or a truth value that has been read, as JSON spells it.
    list,
    section
  };
  Kind kind = Kind::null;
  Origin origin;
  std::string text = {};
  std::string name = {};             ///< Its key, within a section.
  std::list<Setting> children = {};  ///< A list, so that adding one moves no other.

  std::string comment = {};         ///< That cuts it short, where it has no quotes.
  bool follows_bare_comma = false;  ///< As the 5 of "1,5" does.
  /// How it may differ from what was meant. Each continues a sentence that starts with the key.
  std::vector<std::string> doubts = {};

  [[nodiscard]] Setting* child(std::string_view child_name);
};

/// Where a key such as "equation.alpha" or "source[2].value" was written, or else the nearest key
/// that encloses it.
const Origin& origin_of(const Setting& root, std::string_view key);

/// A warning for each doubt in the tree, with its place and its key.
std::vector<std::string> doubts_in(const Setting& root, const std::string& key = "");

/// The start of `text`, to keep a message short.
std::string abridged(std::string_view text);

}  // namespace fracwalk
