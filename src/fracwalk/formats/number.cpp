#include "fracwalk/formats/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <system_error>

#include "fracwalk/formats/detail/text/words.hpp"

namespace fracwalk {
namespace {

template <class Number>
std::errc parse_whole_word(std::string_view word, Number& value) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
  const char* end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  return stop == end ? error : std::errc::invalid_argument;
}

/// As `parse_real`, but it keeps NaN, and gives infinity for a number too large.
std::optional<double> parse_any_real(std::string_view word) {
  double value = 0;
  const std::errc error = parse_whole_word(word, value);
  if (error == std::errc()) return value;
  if (error == std::errc::result_out_of_range) {
    long double wide = 0;
    const bool is_tiny = parse_whole_word(word, wide) == std::errc() && std::abs(wide) < 1;
    return is_tiny ? double(wide) : HUGE_VAL;
  }
  const std::size_t fortran_exponent = word.find_first_of("dD");
  if (fortran_exponent == std::string_view::npos) return {};
  if (fortran_exponent != word.find_last_of("dD")) return {};
  return parse_any_real(std::string(word).replace(fortran_exponent, 1, "e"));
}

}  // namespace

std::optional<double> parse_real(std::string_view word) {
  const std::optional<double> value = parse_any_real(word);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<std::int64_t> parse_integer(std::string_view word) {
  std::int64_t value = 0;
  if (parse_whole_word(word, value) != std::errc()) return {};
  return value;
}

std::optional<std::int64_t> parse_whole_number(std::string_view word) {
  if (const auto integer = parse_integer(word)) return integer;
  const std::optional<double> real = parse_real(word);
  if (!real || *real != std::floor(*real) || std::abs(*real) >= 0x1p63) return {};
  return std::int64_t(*real);
}

std::string without_underscores(std::string digits) {
  digits.erase(std::remove(digits.begin(), digits.end(), '_'), digits.end());
  return digits;
}

bool may_group_thousands(const std::string& digits) {
  return digits.size() > 4 && digits.compare(digits.size() - 4, 4, ".000") == 0;
}

std::string why_not_a_number(std::string_view word) {
  const std::string shown = detail::in_quotes(word);
  const bool has_digits = std::any_of(word.begin(), word.end(), detail::is_digit);
  if (parse_any_real(word)) {
    return shown + (has_digits ? " is out of range. Numbers must lie within ±1.8e308."
                               : " is not a finite number. NaN and infinity cannot be used.");
  }
  if (has_digits && detail::contains(word, ',')) {
    return shown + " has a comma. Write numbers with a decimal point and no separators.";
  }
  return shown + " is not a number. Write numbers such as 3, -0.5 or 1e-6.";
}

std::string shortest_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

}  // namespace fracwalk
