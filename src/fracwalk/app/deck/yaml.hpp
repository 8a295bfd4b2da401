#pragma once

#include <cstddef>
#include <string>

#include "fracwalk/app/deck/setting.hpp"

namespace fracwalk {

inline constexpr std::size_t max_deck_bytes = 1'000'000;
inline constexpr std::size_t max_deck_depth = 16;
inline constexpr std::size_t max_deck_values = 250'000;  ///< With aliases expanded.

/// One YAML document, with its aliases expanded. Refuses a repeated key, text that YAML misreads,
/// and whatever is past the limits above.
Setting parse_yaml(const std::string& text, Source source);

}  // namespace fracwalk
