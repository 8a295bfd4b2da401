// Taking text apart without copying it.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace fracwalk::detail {

constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Whether `c` is a byte of a UTF-8 character other than its first.
constexpr bool continues_character(char c) { return (c & 0xc0) == 0x80; }

constexpr bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

constexpr bool contains(std::string_view text, char c) {
  return text.find(c) != std::string_view::npos;
}

/// Removes from `text`, and returns, the characters at its start for which `test` holds.
template <class Test>
std::string_view take_while(std::string_view& text, const Test& test) {
  const auto taken =
      text.substr(0, std::find_if_not(text.begin(), text.end(), test) - text.begin());
  text.remove_prefix(taken.size());
  return taken;
}

/// Removes the first word from `text`, and returns it. Empty where only blanks are left.
inline std::string_view take_word(std::string_view& text) {
  take_while(text, [](char c) { return is_blank(c); });
  return take_while(text, [](char c) { return !is_blank(c); });
}

/// Without the blanks around it.
std::string_view trimmed(std::string_view text);

/// Trimmed, and without a pair of double quotes around it.
std::string_view unquoted(std::string_view text);

std::string lower_case(std::string_view text);

/// Text from a file, made fit for a message: in quotes, short, and free of control characters.
std::string in_quotes(std::string_view text);

}  // namespace fracwalk::detail
