// The library's messages name its options, in backquotes. The program's name a deck's keys.
#pragma once

#include <filesystem>
#include <string>

#include "fracwalk/app/deck/deck.hpp"

namespace fracwalk {

/// Turns "`paths`" into "run.paths", and "`method: fast`" into "run.method: fast".
std::string in_deck_words(std::string message);

/// The same for all that a Result or a Forecast says.
template <class Answer>
Answer with_deck_words(Answer answer) {
  for (std::string& warning : answer.warnings) warning = in_deck_words(warning);
  answer.choice = in_deck_words(answer.choice);
  return answer;
}

/// Also adds what only the deck knows: where the key is, and which file is the checkpoint.
InputError placed_in(const Deck& deck, const SettingError& error,
                     const std::filesystem::path& checkpoint);

}  // namespace fracwalk
