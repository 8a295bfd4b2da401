#include "fracwalk/formats/detail/text/words.hpp"

#include "fracwalk/formats/detail/text/unicode.hpp"

namespace fracwalk::detail {

std::string_view trimmed(std::string_view text) {
  take_while(text, is_blank);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view unquoted(std::string_view text) {
  text = trimmed(text);
  const bool has_quotes = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  return has_quotes ? trimmed(text.substr(1, text.size() - 2)) : text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string shown = "'";
  while (!text.empty() && shown.size() <= longest) {
    const char32_t code = take_character(text).value_or('?');
    const bool is_control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    append_character(shown, code == '\t' ? ' ' : is_control ? '?' : code);
  }
  return shown + (text.empty() ? "'" : "...'");
}

}  // namespace fracwalk::detail
