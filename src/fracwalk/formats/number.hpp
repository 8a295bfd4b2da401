// Numbers in text, whatever the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fracwalk {

/// The finite number that the whole of `word` spells. Takes a leading + and Fortran's 1.0D+00.
/// A number too small for a double is 0; one too large, NaN and infinity give nothing.
std::optional<double> parse_real(std::string_view word);

/// The 64-bit integer that the whole of `word` spells in digits, after an optional sign.
std::optional<std::int64_t> parse_integer(std::string_view word);

/// The whole number that `word` spells, as 12, 12.0 or 1.2e1: numerical tools write all three.
std::optional<std::int64_t> parse_whole_number(std::string_view word);

/// A deck may write 10000 as 10_000.
std::string without_underscores(std::string digits);

/// Half the world writes a hundred thousand as 100.000.
bool may_group_thousands(const std::string& digits);

/// Says why `parse_real` refuses `word`, such as
/// "'0,5' has a comma. Write numbers with a decimal point and no separators."
std::string why_not_a_number(std::string_view word);

/// The shortest text that reads back as `value`.
std::string shortest_text(double value);

}  // namespace fracwalk
