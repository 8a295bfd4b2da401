#include "fracwalk/formats/detail/matrix/market_reader.hpp"

#include <utility>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/text/words.hpp"
#include "fracwalk/formats/number.hpp"

namespace fracwalk::detail {
namespace {

/// An array lists each column from this row down.
Ordinal first_stored_row(Symmetry symmetry, Ordinal column) {
  if (symmetry == Symmetry::general) return 0;
  return symmetry == Symmetry::skew ? column + 1 : column;
}

}  // namespace

MarketReader::MarketReader(Scanner scanner)
    : scanner_(std::move(scanner)),
      header_(read_market_header(scanner_)),
      array_row_(first_stored_row(header_.symmetry, 0)) {}

void MarketReader::refuse_shape(std::string_view need) const {
  scanner_.fail_at(header_.size_line,
                   concat("is ", header_.rows, " × ", header_.columns, ", but ", need));
}

StoredEntries MarketReader::entries() {
  StoredEntries stored(header_.symmetry);
  stored.rows = header_.rows;
  stored.columns = header_.columns;
  while (const auto entry = next()) stored.add(*entry, scanner_);
  return stored;
}

std::optional<Triplet> MarketReader::next() {
  const auto line = next_market_line(scanner_);
  if (entries_read_ == header_.entries) {
    if (!line) return {};
    scanner_.fail(concat("has more entries than the ", header_.entries, " that line ",
                         scanner_.line_at(header_.size_line), " promises. Correct the size line",
                         header_.symmetry == Symmetry::general
                             ? "."
                             : ", or say 'general' if the file holds both triangles."));
  }
  if (!line) {
    scanner_.fail(concat("ends after ", entries_read_, " of the ", header_.entries,
                         " entries that line ", scanner_.line_at(header_.size_line),
                         " promises. The file is cut off, or its size line is wrong."));
  }
  ++entries_read_;
  return parse_entry(*line);
}

Triplet MarketReader::parse_entry(std::string_view line) {
  std::string_view rest = line;
  const auto next_word = [&] {
    if (rest.empty()) refuse_line(line);
    return take_word(rest);
  };
  Triplet entry{0, 0, 1};
  if (header_.is_array) {
    entry = next_array_position();
  } else {
    entry.row = parse_index(next_word(), "row", header_.rows);
    if (!header_.is_vector) entry.column = parse_index(next_word(), "column", header_.columns);
  }
  if (!header_.is_pattern) {
    const std::string_view word = next_word();
    const std::optional<double> value = parse_real(word);
    if (!value) scanner_.fail(why_not_a_number(word));
    entry.value = *value;
  }
  if (!rest.empty()) refuse_line(line);
  return entry;
}

Ordinal MarketReader::parse_index(std::string_view word, const char* what, Ordinal extent) const {
  const std::optional<std::int64_t> index = parse_whole_number(word);
  if (!index) {
    scanner_.fail(concat("the ", what, " index ", in_quotes(word), " is not a whole number. ",
                         "Separate the numbers of an entry with blanks."));
  }
  if (*index == 0) {
    scanner_.fail(concat("has ", what, " index 0, but Matrix Market counts from 1. ",
                         "Add 1 to every index."));
  }
  if (*index < 0 || *index > extent) {
    scanner_.fail(concat("has ", what, " index ", *index, ", outside the range 1 to ", extent,
                         ". Correct the entry or the size line."));
  }
  return Ordinal(*index - 1);
}

Triplet MarketReader::next_array_position() {
  if (array_row_ == header_.rows) array_row_ = first_stored_row(header_.symmetry, ++array_column_);
  return {array_row_++, array_column_, 0};
}

void MarketReader::refuse_line(std::string_view line) const {
  const char* indices = header_.is_array ? "" : header_.is_vector ? "row " : "row column ";
  const std::string form = concat(indices, header_.is_pattern ? "" : "value");
  scanner_.fail(concat("has ", in_quotes(line), ", but by the banner each line is ",
                       in_quotes(trimmed(form)), ". The file is cut off, or the banner is wrong."));
}

}  // namespace fracwalk::detail
