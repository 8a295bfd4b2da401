// What fracwalk throws. Every message gives the cause and, where there is one, the remedy.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace fracwalk {

/// Input that cannot be used, or an output that cannot be written.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// Reads "file:line: message", or "file: message" where `line` is 0.
  InputError(const std::string& file, std::int64_t line, const std::string& message)
      : std::runtime_error(file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + message) {}
};

/// An InputError that one setting is to blame for. The message reads "<key> <complaint>".
/// `key` is the setting's name in a deck, such as "equation.alpha", so that the program can add
/// the deck's file and line.
class SettingError : public InputError {
 public:
  SettingError(std::string key, const std::string& complaint)
      : InputError(key + " " + complaint), key_(std::move(key)) {}

  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] std::string complaint() const { return what() + key_.size() + 1; }

 private:
  std::string key_;
};

}  // namespace fracwalk
