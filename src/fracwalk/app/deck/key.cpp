#include "fracwalk/app/deck/key.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

#include "fracwalk/app/deck/yaml.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/number.hpp"

namespace fracwalk {
namespace {

using Kind = Setting::Kind;

std::string likely_cause(const Setting& unknown, const Words& known) {
  if (unknown.name.find_first_of(":=") != std::string::npos) return "Write 'key: value'. ";
  // Within braces YAML reads `alpha: 0,5` as two keys.
  if (unknown.kind == Kind::null && parse_real(unknown.name)) {
    return "Write numbers with a decimal point, not a comma. ";
  }
  if (unknown.name == "<<") return "Merge keys are not read: give the alias as a whole value. ";
  if (unknown.kind == Kind::null && unknown.name.find_first_of("+*/^&|()<>") != std::string::npos) {
    return "Put a formula in quotes, and indent its further lines more than its key. ";
  }
  return suggestion(unknown.name, known);
}

/// Null for an ordinary name. Any text is a file's name, so a mistake would pass in silence.
const char* why_not_meant(const std::string& file_name) {
  const std::string name = lower_case(file_name);
  for (const char* word : {"none", "nil", "false", "no", "off", "true", "yes", "on"}) {
    if (name == word) return "Give a file's name, or leave the key out.";
  }
  if (name.find('"') != std::string::npos || name.find("“") != std::string::npos ||
      name.find("”") != std::string::npos || name.find("‘") != std::string::npos ||
      (!name.empty() && name.back() == '\'')) {
    return "Its quotes are part of that name. Use a pair of plain ones, or none.";
  }
  if (name.find('$') != std::string::npos) return "A deck has no variables: use --set.";
  for (std::size_t dot = name.find('.'); dot != std::string::npos; dot = name.find('.', dot + 1)) {
    const std::size_t end = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz", dot + 1);
    if (end != std::string::npos && end > dot + 3 && name.find_first_of(",; ", end) == end) {
      return "Write several as [a, b], start a comment with #, and check the next line's indent.";
    }
  }
  return nullptr;
}

}  // namespace

void Key::fail(const std::string& complaint) const {
  throw setting_->origin.error(concat(path_.empty() ? "the deck" : path_, " ", complaint));
}

void Key::allow_only(const Words& known) const {
  for (const Key& member : members()) {
    if (std::count(known.begin(), known.end(), member.name()) > 0) continue;
    member.fail(concat("is not a known key. ", likely_cause(*member.setting_, known),
                       "The keys here are ", listed(known, "and"), "."));
  }
}

std::vector<Key> Key::members() const {
  std::vector<Key> keys;
  for (Setting& member : section().children) keys.push_back(member_key(member));
  return keys;
}

std::optional<Key> Key::find(const std::string& member) const {
  if (Setting* found = section().child(member)) return member_key(*found);
  return std::nullopt;
}

Key Key::required(const std::string& member, const std::string& what_to_give) const {
  if (const auto found = find(member)) return *found;
  throw setting_->origin.error(concat(path_of(member), " is missing. Give ", what_to_give, "."));
}

Key Key::with_default(const std::string& member, const std::string& yaml) const {
  if (const auto found = find(member)) return *found;
  Setting& added = section().children.emplace_back(parse_yaml(yaml, {setting_->origin.text()}));
  added.name = member;
  return member_key(added);
}

Key Key::with_default(const std::string& member, double value) const {
  return with_default(member, shortest_text(value));
}

std::vector<Key> Key::items() const {
  if (!is_list()) return {*this};
  if (setting_->children.empty()) fail("is an empty list. Give a value, or remove the key.");
  doubt_commas(/*may_be_fractions=*/false);
  std::vector<Key> keys;
  for (Setting& item : setting_->children) keys.emplace_back(item, path_, parameters_);
  return keys;
}

std::vector<Key> Key::numbered_items(std::size_t most) const {
  std::vector<Key> keys = items();
  doubt_commas(/*may_be_fractions=*/true);
  if (keys.size() > most) fail(concat("has ", keys.size(), " items, but may have ", most, "."));
  for (std::size_t k = 0; is_list() && k < keys.size(); ++k)
    keys[k].path_ += concat("[", k + 1, "]");
  return keys;
}

std::vector<double> Key::numbers() const {
  doubt_commas(/*may_be_fractions=*/true);
  std::vector<double> values;
  for (const Key& item : items()) values.push_back(item.number());
  return values;
}

const std::string& Key::label(const std::string& expected) const {
  const std::string& written = text(expected);
  const std::string& comment = setting_->comment;
  const bool is_glued = comment.size() > 1 && comment[1] != ' ';
  const bool ends_a_name =
      comment.find(' ') == std::string::npos && written.find('.') == std::string::npos;
  if (is_glued && ends_a_name && is_in_deck_file()) {
    doubt(concat("is '", abridged(written), "', since YAML takes '", abridged(comment),
                 "' for a comment. If it is none, put the name in quotes."));
  }
  return written;
}

double Key::number() const {
  const std::string& written = text("a number");
  const std::optional<double> value = parse_real(without_underscores(written));
  if (!value) return computed_number();
  set_literal(shortest_text(*value));
  return *value;
}

Formula Key::formula(Formula::Of variables) const {
  const std::string& written = text("a number or a formula");
  const bool is_meant_as_number = written.find_first_not_of("0123456789.,_ ") == std::string::npos;
  if (is_meant_as_number || parse_real(without_underscores(written))) return number();
  return parsed_formula(variables);
}

NamedNumbers Key::parameters() const {
  NamedNumbers numbers;
  if (parameters_ == nullptr) return numbers;
  const std::vector<std::string> names = names_in(setting_->text);
  for (Parameter& parameter : *parameters_) {
    numbers[parameter.name] = parameter.value;
    if (std::count(names.begin(), names.end(), parameter.name) > 0)
      parameter.used_by.push_back(path_);
  }
  return numbers;
}

Formula Key::parsed_formula(Formula::Of variables) const {
  try {
    return {setting_->text, variables, path_, parameters()};
  } catch (const SettingError& error) {
    throw setting_->origin.error(error.what());
  }
}

/// Only a text with a known name is taken for a formula, since 1-3 may be meant as a range.
double Key::computed_number() const {
  const std::string& written = setting_->text;
  const std::vector<std::string> names = names_in(written);
  Words known;
  for (std::size_t k = 0; parameters_ != nullptr && k < parameters_->size(); ++k)
    known.push_back((*parameters_)[k].name);
  const auto is_known = [&](const std::string& name) {
    return is_built_in(name) || std::count(known.begin(), known.end(), name) > 0;
  };
  if (std::none_of(names.begin(), names.end(), is_known)) {
    if (names.empty() || known.empty()) {
      fail(
          concat("must be a number: ", why_not_a_number(written),
                 names == std::vector{written} ? " A name needs its value under parameters." : ""));
    }
    fail(concat("must be a number, but '", abridged(names[0]), "' is an unknown parameter. ",
                suggestion(names[0], known), "The deck has ", abridged(listed(known, "and")), "."));
  }
  const std::optional<double> value = parsed_formula(Formula::Of::place).constant();
  if (!value) fail("must be a number, and cannot depend on x, y or z.");
  if (!std::isfinite(*value))
    fail(concat("is ", abridged(written), ", which has no finite value."));
  return *value;
}

template <class Integer>
Integer Key::whole_number() const {
  using Limits = std::numeric_limits<Integer>;
  const std::string digits = without_underscores(text("a whole number"));
  const char* const end = digits.data() + digits.size();
  Integer value = 0;
  // Digits are read as they are, since a double would round a large seed.
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error != std::errc() || stop != end) {
    const double real = number();
    const bool is_computed = setting_->kind != Kind::literal;
    const std::string found = concat(
        "is ", abridged(digits), is_computed ? " = " + shortest_text(real) : "", ", but must be ");
    if (real != std::floor(real)) fail(found + "a whole number.");
    if (may_group_thousands(digits)) fail(found + "written without a point, as 1 or 1000.");
    if (real < 0 && !Limits::is_signed) fail(found + "0 or more.");
    if (std::abs(real) >= std::ldexp(1.0, Limits::digits)) fail(found + "far nearer to 0.");
    value = Integer(real);
    if (is_computed) return value;
  }
  set_literal(std::to_string(value));
  return value;
}

template int Key::whole_number() const;
template std::int64_t Key::whole_number() const;
template std::uint64_t Key::whole_number() const;

bool Key::flag() const {
  const bool value = one_of({"true", "false", "yes", "no", "on", "off"}) % 2 == 0;
  set_literal(value ? "true" : "false");
  return value;
}

std::size_t Key::one_of(const Words& words) const {
  const std::string choices = listed(words, "or");
  const std::string& written = text(choices);
  const auto found = std::find(words.begin(), words.end(), lower_case(written));
  if (found == words.end()) {
    fail(concat("is '", abridged(written), "'. ", suggestion(written, words), "It must be ",
                choices, "."));
  }
  setting_->text = *found;
  return found - words.begin();
}

std::filesystem::path Key::input_file() const {
  std::filesystem::path file = setting_->origin.source->folder / file_name();
  std::error_code no_working_folder;
  setting_->text = std::filesystem::absolute(file, no_working_folder);
  return file;
}

std::filesystem::path Key::output_file() const {
  std::filesystem::path file = file_name();
  if (const char* cause = why_not_meant(file.filename())) {
    doubt(concat("names the one file '", abridged(file.string()), "'. ", cause));
  }
  return file;
}

std::filesystem::path Key::file_name() const {
  constexpr std::size_t longest_path = 4096;
  const std::string& written = label("a file name");
  if (written.empty() || written.size() > longest_path || written.find('\0') != std::string::npos) {
    fail("is not a name that a file can have.");
  }
  if (std::any_of(written.begin(), written.end(), [](unsigned char c) { return c < ' '; })) {
    fail(
        "has a line break or another control character. Within double quotes \\n and \\t are such: "
        "use single quotes, or / in a path.");
  }
  return written;
}

/// [1,5] is taken at its word. In [1,5, 2,5] and [1,05] a comma may be part of a number.
void Key::doubt_commas(bool may_be_fractions) const {
  if (!is_list() || !setting_->doubts.empty()) return;
  const auto& items = setting_->children;
  const auto is_joined = [](const Setting& item) { return item.follows_bare_comma; };
  const auto is_whole = [](const Setting& item) {
    return item.kind == Kind::text &&
           item.text.find_first_not_of("+-0123456789") == std::string::npos;
  };
  const auto is_padded = [&](const Setting& item) {
    return is_joined(item) && is_whole(item) && item.text.size() > 1 && item.text[0] == '0';
  };
  const auto are_joined = [&](const Setting& a, const Setting& b) {
    return is_joined(a) && is_joined(b);
  };
  const bool is_in_pairs =
      items.size() > 2 && std::all_of(items.begin(), items.end(), is_whole) &&
      std::any_of(items.begin(), items.end(), is_joined) &&
      std::adjacent_find(items.begin(), items.end(), are_joined) == items.end();
  if (!(may_be_fractions && is_in_pairs) && std::none_of(items.begin(), items.end(), is_padded))
    return;
  doubt(concat("has ", items.size(), " numbers, since every comma parts two. Write numbers with a ",
               "decimal point and no separators, and put a space after each comma."));
}

Setting& Key::section() const {
  if (setting_->kind == Kind::null) setting_->kind = Kind::section;
  if (!is_section()) fail("must hold keys, each written 'key: value' on a line of its own.");
  return *setting_;
}

Key Key::member_key(Setting& member) const {
  return Key(member, path_of(member.name), parameters_);
}

std::string Key::path_of(const std::string& member) const {
  return concat(path_, path_.empty() ? "" : ".", abridged(member));
}

const std::string& Key::text(const std::string& expected) const {
  if (setting_->kind == Kind::null) fail("has no value. Give " + expected + ", or remove the key.");
  if (is_list()) fail("is a list, but must be " + expected + ".");
  if (is_section()) fail("holds keys, but must be " + expected + ".");
  return setting_->text;
}

void Key::set_literal(std::string literal) const {
  setting_->kind = Kind::literal;
  setting_->text = std::move(literal);
}

}  // namespace fracwalk
