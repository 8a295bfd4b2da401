// Conversions to and from UTF-8.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fracwalk::detail {

/// Removes the first character from `text`, which is not empty, and returns it. Where that is not
/// UTF-8, removes one byte and returns nothing.
std::optional<char32_t> take_character(std::string_view& text);

void append_character(std::string& text, char32_t code);

/// Keeps UTF-8 as it is, and takes every other byte as Latin-1.
std::string to_utf8(std::string text);

/// Nothing where `bytes` ends in the middle of a character or has half a surrogate pair.
std::optional<std::string> utf16_to_utf8(std::string_view bytes, bool big_endian);

}  // namespace fracwalk::detail
