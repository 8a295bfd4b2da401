#include "mini/deck.hpp"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/number.hpp"
#include "fracwalk/formats/text_file.hpp"

namespace fracwalk::mini {

Deck::Deck(std::string file, const std::vector<std::string>& overrides) : file_(std::move(file)) {
  try {
    const std::vector<YAML::Node> documents = YAML::LoadAll(read_text(file_));
    if (documents.size() == 1 && documents[0].IsMap()) add("", documents[0], /*is_in_file=*/true);
  } catch (const YAML::Exception& error) {
    throw InputError(file_, error.mark.line + 1, "the deck is not valid YAML: " + error.msg + ".");
  }
  if (keys_.empty()) fail("the deck", "must be one YAML map of keys.");
  for (const std::string& assignment : overrides) set(assignment);
}

void Deck::set(const std::string& assignment) {
  const std::string key = assignment.substr(0, assignment.find('='));
  if (key == assignment) fail(key, "needs a value. Write --set KEY=VALUE.");
  overridden_.push_back(key);
  keys_.erase(key);
  // All that the key holds stands together in the map.
  for (const char mark : {'.', '['}) {
    keys_.erase(keys_.lower_bound(key + mark), keys_.lower_bound(key + char(mark + 1)));
  }
  try {
    add(key, YAML::Load(assignment.substr(key.size() + 1)), /*is_in_file=*/false);
  } catch (const YAML::Exception& error) {
    throw InputError("--set", 0, "the value of " + key + " is not valid YAML: " + error.msg + ".");
  }
}

void Deck::add(const std::string& key, const YAML::Node& node, bool is_in_file) {
  // Aliases could make a small file endless.
  if (key.size() > 100 || keys_.size() > 10'000) fail(key, "makes the deck too large.");
  if (node.IsNull() && is_in_file) fail(key, "has no value. Give one, or remove the key.");
  if (node.IsScalar()) {
    const Value value{node.Scalar(), is_in_file ? node.Mark().line + 1 : 0};
    if (!keys_.emplace(key, value).second) fail(key, "is given twice. Remove one.");
  }
  const std::string section = key.empty() ? "" : key + ".";
  int place = 0;
  for (const auto& item : node) {
    if (node.IsMap()) add(section + item.first.Scalar(), item.second, is_in_file);
    if (node.IsSequence()) add(concat(key, "[", ++place, "]"), item, is_in_file);
  }
}

std::string Deck::text(const std::string& key, const std::string& usual) {
  if (!has(key)) {
    if (usual.empty()) fail(key, "is missing. Give it, or run fracwalk.");
    return usual;
  }
  keys_.at(key).is_read = true;
  return keys_.at(key).text;
}

std::string Deck::one_of(const std::string& key, const std::vector<std::string>& words,
                         const std::string& usual) {
  std::string word = text(key, usual);
  if (std::find(words.begin(), words.end(), word) != words.end()) return word;
  std::string choices;
  for (const std::string& choice : words) choices += (choices.empty() ? "" : ", ") + choice;
  fail(key, concat("is ", word, ", but here must be one of: ", choices, ". Or run fracwalk."));
}

bool Deck::flag(const std::string& key, bool usual) {
  const std::string word = text(key, usual ? "true" : "false");
  bool value = false;
  if (YAML::convert<bool>::decode(YAML::Node(word), value)) return value;
  fail(key, concat("is ", word, ", but must be true or false."));
}

double Deck::number(const std::string& key, double least, double most, const std::string& usual) {
  const std::string word = text(key, usual);
  const double value = parse_real(without_underscores(word)).value_or(NAN);
  if (value >= least && value <= most) return value;
  fail(key, concat("is ", word, ", but must be a number from ", least, " to ", most, "."));
}

std::int64_t Deck::whole_number(const std::string& key, double least, double most,
                                const std::string& usual) {
  const std::string word = text(key, usual);
  if (may_group_thousands(word)) {
    fail(key, concat("is ", word, ", but must be written without a point, as 1 or 1000."));
  }
  const std::optional<std::int64_t> value = parse_whole_number(without_underscores(word));
  if (value && double(*value) >= least && double(*value) <= most) return *value;
  fail(key, concat("is ", word, ", but must be a whole number from ", least, " to ", most, "."));
}

std::filesystem::path Deck::input_file(const std::string& key) {
  const std::filesystem::path name = text(key);
  return keys_.at(key).line > 0 ? std::filesystem::path(file_).parent_path() / name : name;
}

void Deck::fail(const std::string& key, const std::string& complaint) const {
  const int line = has(key) ? keys_.at(key).line : 0;
  throw InputError(has(key) && line == 0 ? "--set" : file_, line, key + " " + complaint);
}

void Deck::refuse_unread_keys() const {
  for (const auto& [key, value] : keys_) {
    if (!value.is_read) fail(key, "is no key of fracwalk-mini here. Remove it, or run fracwalk.");
  }
}

}  // namespace fracwalk::mini
