// Writing JSON, for the mini-app, which needs no library for it.
#pragma once

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace fracwalk {

/// A value as text, with a line for each member of an object.
class JsonText {
 public:
  using Members = std::vector<std::pair<std::string, JsonText>>;

  JsonText() = default;  ///< Null.
  JsonText(bool flag) : text_(flag ? "true" : "false") {}
  JsonText(double number);
  template <class Integer, class = std::enable_if_t<std::is_integral_v<Integer>>>
  JsonText(Integer number) : text_(std::to_string(number)) {}
  JsonText(const std::string& words);
  JsonText(const char* words) : JsonText(std::string(words)) {}

  static JsonText list(const std::vector<std::string>& items);
  static JsonText object(const Members& members);

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_ = "null";
};

}  // namespace fracwalk
