#include "fracwalk/app/deck/spelling.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "fracwalk/core/text.hpp"

namespace fracwalk {

std::size_t edits_between(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replace = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replace, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

std::string lower_case(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter = char(letter - 'A' + 'a');
  }
  return text;
}

std::string listed(const Words& words, std::string_view conjunction) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : concat(" ", conjunction, " ");
    text += words[i];
  }
  return text;
}

std::string suggestion(const std::string& word, const Words& known) {
  const std::string typed = lower_case(word);
  std::string question;
  std::size_t fewest = std::string::npos;
  for (const std::string_view candidate : known) {
    const std::size_t edits = edits_between(typed, candidate);
    const bool is_near = edits <= (std::max(typed.size(), candidate.size()) + 1) / 2;
    if (is_near && edits < fewest) {
      fewest = edits;
      question = concat("Did you mean '", candidate, "'? ");
    }
  }
  return question;
}

}  // namespace fracwalk
