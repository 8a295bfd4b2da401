// The few keys of a deck that the mini-app has, by names such as "initial.min[2]".
#pragma once

#include <yaml-cpp/yaml.h>

#include <cmath>
#include <filesystem>
#include <map>

#include "fracwalk/core/text.hpp"

namespace fracwalk::mini {

/// A key that is read without a `usual` value is a required one.
class Deck {
 public:
  using Text = const std::string&;

  explicit Deck(Text file) try : file_(file) {
    const std::vector<YAML::Node> documents = YAML::LoadAllFromFile(file);
    if (documents.size() == 1 && documents[0].IsMap()) add("", documents[0], true);
    if (keys_.empty()) fail("the deck", "must be one YAML map of keys, with LF or CRLF line ends.");
  } catch (const YAML::Exception& error) {
    throw std::runtime_error(concat(file, ": the deck cannot be read: ", error.what()));
  }

  /// Takes "KEY=VALUE", with a value in YAML.
  void set(Text assignment) {
    const std::string key = assignment.substr(0, assignment.find('='));
    if (key == assignment) fail(key, "needs a value. Write --set KEY=VALUE.");
    keys_.erase(key);
    for (const char mark : {'.', '['}) {
      keys_.erase(keys_.lower_bound(key + mark), keys_.lower_bound(key + char(mark + 1)));
    }
    add(key, YAML::Load(assignment.substr(key.size() + 1)), false);
  }

  [[nodiscard]] bool has(Text key) const { return keys_.count(key) > 0; }

  std::string text(Text key, Text usual = "") {
    if (!has(key) && usual.empty()) fail(key, "is missing. Give it, or run fracwalk.");
    if (has(key)) keys_.at(key).is_read = true;
    return has(key) ? keys_.at(key).text : usual;
  }

  std::string one_of(Text key, Text words, Text usual = "") {
    std::string word = text(key, usual);
    if (concat(" ", words, ",").find(concat(" ", word, ",")) != std::string::npos) return word;
    fail(key, concat("is ", word, ", but here must be one of: ", words, ". Or run fracwalk."));
  }

  template <class Number = double>
  Number number(Text key, double least, double most, Text usual = "") {
    const auto value = YAML::Node(text(key, usual)).as<double>(NAN);
    if (value >= least && value <= most && double(Number(value)) == value) return Number(value);
    const char* kind = std::is_integral_v<Number> ? "whole number" : "number";
    fail(key, concat("is ", text(key), ", but must be a ", kind, " from ", least, " to ", most));
  }

  /// Relative to the deck, unless it was `set`.
  std::string input_file(Text key) {
    const std::filesystem::path name = text(key);
    return keys_.at(key).line > 0 ? std::filesystem::path(file_).parent_path() / name : name;
  }

  [[noreturn]] void fail(Text key, Text complaint) const {
    const int line = has(key) ? keys_.at(key).line : -1;
    const std::string place = line > 0 ? concat(file_, ":", line) : line == 0 ? "--set" : file_;
    throw std::runtime_error(concat(place, ": ", key, " ", complaint));
  }

  void refuse_unread_keys() const {
    for (const auto& [key, value] : keys_) {
      if (!value.is_read) fail(key, "is no key of fracwalk-mini here. Remove it, or run fracwalk.");
    }
  }

 private:
  struct Value {
    std::string text;
    int line;  ///< 0 where it was `set`.
    bool is_read = false;
  };

  void add(Text key, const YAML::Node& node, bool is_in_file) {
    const Value value{node.Scalar(), is_in_file ? node.Mark().line + 1 : 0};
    if (key.size() > 100 || keys_.size() > 10'000) fail(key, "makes the deck too large.");
    if (node.IsNull() && is_in_file) fail(key, "has no value. Give one, or remove the key.");
    if (node.IsScalar() && !keys_.emplace(key, value).second) fail(key, "is given twice.");
    int place = 0;
    for (const auto& item : node) {
      const std::string section = key.empty() ? "" : key + ".";
      if (node.IsMap()) add(section + item.first.Scalar(), item.second, is_in_file);
      if (node.IsSequence()) add(concat(key, "[", ++place, "]"), item, is_in_file);
    }
  }

  std::string file_;
  std::map<std::string, Value> keys_;
};

}  // namespace fracwalk::mini
