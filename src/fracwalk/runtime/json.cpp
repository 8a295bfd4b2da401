#include "fracwalk/runtime/json.hpp"

#include <cmath>
#include <iomanip>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/text/unicode.hpp"
#include "fracwalk/formats/number.hpp"

namespace fracwalk {

JsonText::JsonText(double number) {
  if (!std::isfinite(number)) return;
  text_ = shortest_text(number);
  // A reader then takes it for a real number, whatever its value.
  if (text_.find_first_of(".e") == std::string::npos) text_ += ".0";
}

JsonText::JsonText(const std::string& words) : text_("\"") {
  for (const char c : detail::to_utf8(words)) {
    if (static_cast<unsigned char>(c) < ' ') {
      text_ += concat("\\u", std::hex, std::setfill('0'), std::setw(4), int(c));
      continue;
    }
    if (c == '"' || c == '\\') text_ += '\\';
    text_ += c;
  }
  text_ += '"';
}

JsonText JsonText::list(const std::vector<std::string>& items) {
  std::string lines;
  for (const std::string& item : items) {
    lines += (lines.empty() ? "\n  " : ",\n  ") + JsonText(item).text_;
  }
  JsonText whole;
  whole.text_ = "[" + lines + (lines.empty() ? "]" : "\n]");
  return whole;
}

JsonText JsonText::object(const Members& members) {
  JsonText whole;
  whole.text_ = "{";
  for (const auto& [name, value] : members) {
    whole.text_ += (whole.text_ == "{" ? "\n  " : ",\n  ") + JsonText(name).text_ + ": ";
    for (const char c : value.text_) whole.text_ += c == '\n' ? "\n  " : std::string(1, c);
  }
  whole.text_ += "\n}";
  return whole;
}

}  // namespace fracwalk
