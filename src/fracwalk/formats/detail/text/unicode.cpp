#include "fracwalk/formats/detail/text/unicode.hpp"

#include <algorithm>
#include <array>

#include "fracwalk/formats/detail/text/words.hpp"

namespace fracwalk::detail {
namespace {

// Indexed by the number of bytes that follow the first.
constexpr std::array<char32_t, 4> least_code{0, 0x80, 0x800, 0x10000};
constexpr std::array<unsigned char, 4> lead_bits{0, 0xc0, 0xe0, 0xf0};

bool is_high_surrogate(char32_t code) { return code >= 0xd800 && code < 0xdc00; }
bool is_low_surrogate(char32_t code) { return code >= 0xdc00 && code < 0xe000; }

bool is_character(char32_t code) {
  return code <= 0x10ffff && !is_high_surrogate(code) && !is_low_surrogate(code);
}

}  // namespace

std::optional<char32_t> take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= lead_bits[3] ? 3 : lead >= lead_bits[2] ? 2 : 1;
  if (lead < lead_bits[1] || text.size() < more) return {};
  char32_t code = lead - lead_bits[more];
  for (const char byte : text.substr(0, more)) {
    if (!continues_character(byte)) return {};
    code = code << 6 | (byte & 0x3f);
  }
  if (code < least_code[more] || !is_character(code)) return {};
  text.remove_prefix(more);
  return code;
}

void append_character(std::string& text, char32_t code) {
  int more = 3;
  while (code < least_code[more]) --more;
  text += char(lead_bits[more] | code >> 6 * more);
  while (more-- > 0) text += char(0x80 | (code >> 6 * more & 0x3f));
}

std::string to_utf8(std::string text) {
  if (std::none_of(text.begin(), text.end(), [](char c) { return (c & 0x80) != 0; })) return text;
  std::string converted;
  converted.reserve(text.size());
  for (std::string_view rest = text; !rest.empty();) {
    const auto latin1 = static_cast<unsigned char>(rest.front());
    append_character(converted, take_character(rest).value_or(latin1));
  }
  return converted;
}

std::optional<std::string> utf16_to_utf8(std::string_view bytes, bool big_endian) {
  if (bytes.size() % 2 != 0) return {};
  const auto unit = [&](std::size_t at) -> char32_t {
    const auto first = static_cast<unsigned char>(bytes[at]);
    const auto second = static_cast<unsigned char>(bytes[at + 1]);
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  text.reserve(bytes.size() / 2);
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (is_high_surrogate(code) && at + 2 < bytes.size() && is_low_surrogate(unit(at + 2))) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10 | (unit(at) & 0x3ff));
    }
    if (!is_character(code)) return {};
    append_character(text, code);
  }
  return text;
}

}  // namespace fracwalk::detail
