// Matching what users type with the words that are known.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fracwalk {

using Words = std::vector<std::string_view>;

/// Levenshtein's distance.
std::size_t edits_between(std::string_view from, std::string_view to);

std::string lower_case(std::string text);

/// Such as "a, b or c", where `conjunction` is "or".
std::string listed(const Words& words, std::string_view conjunction);

/// Such as "Did you mean 'alpha'? ". Empty where none of `known` is near `word`.
std::string suggestion(const std::string& word, const Words& known);

}  // namespace fracwalk
