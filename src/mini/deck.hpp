// The few keys of a deck that the mini-app has, by names such as "initial.min[2]".
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace YAML {
class Node;
}

namespace fracwalk::mini {

/// A key that is read without a `usual` value is a required one. All errors are InputErrors.
class Deck {
 public:
  /// Each override is "KEY=VALUE", with a value in YAML.
  Deck(std::string file, const std::vector<std::string>& overrides);

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const std::vector<std::string>& overridden_keys() const { return overridden_; }
  [[nodiscard]] bool has(const std::string& key) const { return keys_.count(key) > 0; }

  std::string text(const std::string& key, const std::string& usual = "");
  std::string one_of(const std::string& key, const std::vector<std::string>& words,
                     const std::string& usual = "");
  bool flag(const std::string& key, bool usual);
  double number(const std::string& key, double least, double most, const std::string& usual = "");
  std::int64_t whole_number(const std::string& key, double least, double most,
                            const std::string& usual = "");
  /// Relative to the deck, unless an override gave it.
  std::filesystem::path input_file(const std::string& key);

  [[noreturn]] void fail(const std::string& key, const std::string& complaint) const;
  void refuse_unread_keys() const;

 private:
  struct Value {
    std::string text;
    int line;  ///< 0 where an override gave it.
    bool is_read = false;
  };

  void set(const std::string& assignment);
  void add(const std::string& key, const YAML::Node& node, bool is_in_file);

  std::string file_;
  std::map<std::string, Value> keys_;
  std::vector<std::string> overridden_;
};

}  // namespace fracwalk::mini
