#include "fracwalk/app/deck/yaml_traps.hpp"

#include <algorithm>
#include <optional>

#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

using Text = std::string_view;

constexpr Text yaml_blanks = " \t\r\n";
constexpr Text key_letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
constexpr const char* quote_remedy = "Put a formula in quotes.";

/// Beyond either end the text reads as line ends.
char letter_at(Text text, std::size_t place) { return place < text.size() ? text[place] : '\n'; }

bool is_one_of(char letter, Text letters) { return letters.find(letter) != Text::npos; }

std::size_t skip(Text text, std::size_t place, Text letters) {
  return std::min(text.find_first_not_of(letters, place), text.size());
}

std::size_t skip_to(Text text, std::size_t place, Text letters) {
  return std::min(text.find_first_of(letters, place), text.size());
}

std::size_t line_start(Text text, std::size_t place) {
  return text.substr(0, place).rfind('\n') + 1;
}

Origin origin_at(Text text, std::size_t place, Origin origin) {
  const Text before = text.substr(0, place);
  origin.line = 1 + std::count(before.begin(), before.end(), '\n');
  return origin;
}

/// The end of the text where there is none.
std::size_t closing_quote(Text text, std::size_t open) {
  const char quote = text[open];
  for (std::size_t k = open + 1; k < text.size(); ++k) {
    const bool escapes = quote == '"' ? text[k] == '\\' : text.substr(k, 2) == "''";
    if (escapes) {
      ++k;
    } else if (text[k] == quote) {
      return k;
    }
  }
  return text.size();
}

/// Refuses a quote that is never closed, or only after it has taken in lines with keys.
void require_closed(Text text, std::size_t open, const Origin& deck) {
  const std::size_t close = closing_quote(text, open);
  const auto refuse = [&](const std::string& fault) {
    throw origin_at(text, open, deck)
        .error(concat("the quote ", text[open], " that opens here ", fault,
                      " Close it where the value ends."));
  };
  if (close == text.size()) refuse("is never closed.");
  const Text quoted = text.substr(0, close);
  std::size_t end = quoted.find('\n', open);
  if (end == Text::npos) return;
  const std::size_t own_line = line_start(text, open);
  const std::size_t own_indent = skip(text, own_line, " -{") - own_line;
  for (; end != Text::npos; end = quoted.find('\n', end + 1)) {
    const std::size_t key = skip(text, end + 1, " -{");
    const std::size_t colon = skip(text, key, key_letters);
    if (key - end - 1 > own_indent || colon == key || letter_at(quoted, colon) != ':') continue;
    refuse(concat("takes in the key '", abridged(text.substr(key, colon - key)), "' of line ",
                  origin_at(text, key, deck).line, "."));
  }
}

/// Returns the place of the scalar itself, after any anchor or tag.
std::size_t skip_properties(const Setting& scalar, Text text, std::size_t place) {
  while (is_one_of(letter_at(text, place), "!&")) {
    const std::size_t end = skip_to(text, place, yaml_blanks);
    const Text word = text.substr(place, end - place);
    const bool is_meant = word[0] == '!' ? word.substr(0, 2) == "!!" || word.substr(0, 2) == "!<"
                                         : word.find_first_of("&(<>=", 1) == Text::npos &&
                                               scalar.text.rfind("+ ", 0) != 0;
    if (!is_meant) {
      throw scalar.origin.error(
          concat("YAML takes '", abridged(word), "' for ", word[0] == '!' ? "a tag" : "an anchor",
                 ", and leaves it out of the value. Remove it, or put the value in quotes.",
                 word[0] == '!' ? " In a formula, write (a) == 0 for not a." : ""));
    }
    place = skip(text, end, yaml_blanks);
  }
  return place;
}

/// Of a scalar without quotes, which differs from the text only in its blanks.
std::size_t end_of_plain(const std::string& value, Text text, std::size_t place) {
  for (const char letter : value) {
    if (!is_one_of(letter, yaml_blanks)) place = skip(text, place, yaml_blanks) + 1;
  }
  return std::min(place, text.size());
}

void check_plain(Setting& scalar, Role role, Text text, std::size_t start) {
  const std::string& value = scalar.text;
  const std::size_t end = end_of_plain(value, text, start);
  const std::size_t next = skip(text, end, " \t");
  const auto is_digit_at = [&](std::size_t k) {
    return is_one_of(letter_at(text, k), "0123456789");
  };
  const auto refuse = [&](const char* fault, const char* remedy) {
    throw scalar.origin.error(
        concat("YAML takes '", abridged(value), "' for ", fault, " ", remedy));
  };

  scalar.follows_bare_comma =
      letter_at(text, start - 1) == ',' && is_digit_at(start - 2) && is_digit_at(start);
  if (role == Role::key && scalar.follows_bare_comma && letter_at(text, next) != ':') {
    refuse("a key, since a comma comes before it.", "Write numbers with a decimal point.");
  }
  if (role == Role::key && value.find('?') < value.size() - 1) {
    refuse("a key, since a colon and a space follow it.", quote_remedy);
  }
  if (letter_at(text, next) == ',' &&
      std::count(value.begin(), value.end(), '(') > std::count(value.begin(), value.end(), ')')) {
    refuse("the whole value, since a comma follows it.", quote_remedy);
  }
  if (letter_at(text, next) == '#') {
    scalar.comment = text.substr(next, skip_to(text, next, "\n") - next);
  }
  const std::size_t second_line = text.substr(0, end).find('\n', start);
  if (role == Role::item && second_line != Text::npos &&
      text.substr(skip(text, second_line, yaml_blanks), 2) == "- ") {
    scalar.doubts.push_back(concat("has the one item '", abridged(value),
                                   "', since a dash is indented ",
                                   "further than the one above. Align the dashes, or quote it."));
  }
}

/// Whether a value may start here, to judge by the line alone.
bool starts_value(Text text, std::size_t place) {
  if (is_one_of(letter_at(text, place), yaml_blanks)) return false;
  const std::size_t before = text.substr(0, place).find_last_not_of(" \t");
  return is_one_of(letter_at(text, before), before + 1 < place ? ":-,[{\n" : ",[{\n");
}

/// For a place where a value starts.
std::optional<std::string> remedy_at(Text text, std::size_t place) {
  const char first = text[place];
  const bool follows_key = letter_at(text, place - 2) == ':';
  if (first == '|' && skip_to(text, place + 1, "|\n") < skip_to(text, place, "\n")) {
    return "Write abs(a) for |a|.";
  }
  if (first == '!') return "A value cannot start with !. In a formula, write (a) == 0 for not a.";
  if (is_one_of(first, "*|>%@`") || (follows_key && text.substr(place, 2) == "- ")) {
    return concat("A value that starts with ", first, " needs quotes.");
  }
  return std::nullopt;
}

}  // namespace

void check_as_written(Setting& scalar, Role role, Text text, std::size_t place) {
  const std::size_t start = skip_properties(scalar, text, place);
  const char first = letter_at(text, start);
  if (is_one_of(first, "\"'")) {
    require_closed(text, start, scalar.origin);
  } else if (is_one_of(first, "|>")) {
    scalar.text.erase(scalar.text.find_last_not_of('\n') + 1);
  } else if (!scalar.text.empty()) {
    check_plain(scalar, role, text, start);
  }
}

InputError explain_yaml_error(Text text, const Origin& fault, const std::string& complaint) {
  std::optional<std::string> remedy;
  if (complaint.find("escape") != std::string::npos) {
    remedy = "Within double quotes a backslash is special. Use single quotes, or / in a path.";
  }
  // A quote that goes astray shows only later, so all lines up to the fault are searched.
  std::int64_t line = 1;
  for (std::size_t k = 0; k < text.size() && line <= fault.line && !remedy; ++k) {
    const std::size_t from = k;
    const bool is_faulty_line = line == fault.line;
    if (text[k] == '#' && is_one_of(letter_at(text, k - 1), yaml_blanks)) {
      k = skip_to(text, k, "\n");
    } else if (is_one_of(text[k], "\"'") && starts_value(text, k)) {
      require_closed(text, k, fault);
      k = closing_quote(text, k);
      if (!is_one_of(letter_at(text, skip(text, k + 1, " \t\r")), ":,]}#\n")) {
        return origin_at(text, from, fault)
            .error(
                "text follows the closing quote of this value. Put the whole of each value between "
                "one pair of quotes.");
      }
    } else if (is_faulty_line && text[k] == '?') {
      remedy = quote_remedy;
    } else if (is_faulty_line && starts_value(text, k)) {
      remedy = remedy_at(text, k);
    }
    const Text passed = text.substr(from, k + 1 - from);
    line += std::count(passed.begin(), passed.end(), '\n');
  }
  return fault.error(
      concat("this is not YAML (", abridged(complaint), "). ",
             remedy.value_or("Check the brackets and quotes, indent with spaces, put a "
                             "space after each colon, and no comment within a value.")));
}

}  // namespace fracwalk
