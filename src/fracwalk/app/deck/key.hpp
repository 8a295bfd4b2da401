#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "fracwalk/app/deck/parameters.hpp"
#include "fracwalk/app/deck/setting.hpp"
#include "fracwalk/app/deck/spelling.hpp"
#include "fracwalk/problem/formula/formula.hpp"

namespace fracwalk {

/// Reads one setting as the type that the caller expects, or throws an error that says where it is.
/// Reading leaves the value in its plain form and adds the defaults that were used, so that
/// afterwards the tree is the deck as it was run.
class Key {
 public:
  /// Numbers and formulas within it may name the `parameters`, which then record that.
  explicit Key(Setting& setting, std::string path = "",
               std::vector<Parameter>* parameters = nullptr)
      : setting_(&setting), path_(std::move(path)), parameters_(parameters) {}

  [[nodiscard]] const std::string& name() const { return setting_->name; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_section() const { return setting_->kind == Setting::Kind::section; }
  [[nodiscard]] bool is_list() const { return setting_->kind == Setting::Kind::list; }
  [[noreturn]] void fail(const std::string& complaint) const;
  /// As `fail`, for a warning.
  void doubt(const std::string& complaint) const { setting_->doubts.push_back(complaint); }
  [[nodiscard]] bool is_in_deck_file() const { return setting_->origin.source->has_lines; }

  // As a section. One with nothing under it is empty.
  void allow_only(const Words& known) const;
  [[nodiscard]] std::vector<Key> members() const;
  [[nodiscard]] std::optional<Key> find(const std::string& member) const;
  [[nodiscard]] Key required(const std::string& member, const std::string& what_to_give) const;
  [[nodiscard]] Key with_default(const std::string& member, const std::string& yaml) const;
  [[nodiscard]] Key with_default(const std::string& member, double value) const;

  // As a list, which is never empty. A single value is a list of one.
  [[nodiscard]] std::vector<Key> items() const;
  /// The same, with paths such as "source[2]". There may be `most`.
  [[nodiscard]] std::vector<Key> numbered_items(std::size_t most) const;
  [[nodiscard]] std::vector<double> numbers() const;

  // As a single value.
  [[nodiscard]] const std::string& text(const std::string& expected) const;
  /// A name, of which a "#" may have been meant as part.
  [[nodiscard]] const std::string& label(const std::string& expected) const;
  [[nodiscard]] double number() const;
  [[nodiscard]] Formula formula(Formula::Of variables = Formula::Of::place) const;
  /// All of the deck's, for a text that may be a formula. Those that it names count as used.
  [[nodiscard]] NamedNumbers parameters() const;
  template <class Integer>
  [[nodiscard]] Integer whole_number() const;
  [[nodiscard]] bool flag() const;
  /// The position in `words` of the one that is written, in any letter case.
  [[nodiscard]] std::size_t one_of(const Words& words) const;
  [[nodiscard]] std::filesystem::path input_file() const;
  [[nodiscard]] std::filesystem::path output_file() const;

 private:
  [[nodiscard]] Setting& section() const;
  [[nodiscard]] Key member_key(Setting& member) const;
  [[nodiscard]] std::string path_of(const std::string& member) const;
  [[nodiscard]] std::filesystem::path file_name() const;
  [[nodiscard]] Formula parsed_formula(Formula::Of variables) const;
  [[nodiscard]] double computed_number() const;
  void doubt_commas(bool may_be_fractions) const;
  void set_literal(std::string literal) const;

  Setting* setting_;
  std::string path_;  ///< Such as "equation.alpha". Empty for the whole deck.
  std::vector<Parameter>* parameters_;
};

}  // namespace fracwalk
