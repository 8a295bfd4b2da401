#include "fracwalk/formats/detail/matrix/market_header.hpp"

#include <string>
#include <vector>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/text/words.hpp"
#include "fracwalk/formats/number.hpp"

namespace fracwalk::detail {
namespace {

constexpr const char* usual_banner = "'%%MatrixMarket matrix coordinate real general'";

/// The words after "%%MatrixMarket", in lower case. Only comments may come before them.
std::optional<std::string> find_banner(Scanner& scanner) {
  while (const auto line = scanner.line()) {
    std::string_view rest = trimmed(*line);
    if (rest.empty()) continue;
    if (take_while(rest, [](char c) { return c == '%'; }).empty()) break;
    if (lower_case(take_word(rest)) == "matrixmarket") return lower_case(rest);
  }
  return {};
}

MarketHeader parse_banner(std::string_view banner, const Scanner& scanner) {
  const auto one_of = [&](const std::vector<std::string_view>& choices) {
    const std::string_view word = take_word(banner);
    if (word == "complex") {
      scanner.fail("holds complex numbers, which are not supported. Export a real matrix.");
    }
    if (std::find(choices.begin(), choices.end(), word) != choices.end()) return word;
    std::string known;
    for (const std::string_view choice : choices)
      known += concat(known.empty() ? "" : ", ", choice);
    scanner.fail(concat("the banner has ", word.empty() ? "nothing" : in_quotes(word),
                        " where one of ", known, " should be. It must be like ", usual_banner,
                        "."));
  };
  MarketHeader header;
  header.is_vector = one_of({"matrix", "vector"}) == "vector";
  header.is_array = one_of({"coordinate", "array"}) == "array";
  header.is_pattern = one_of({"real", "double", "integer", "pattern"}) == "pattern";
  const std::string_view symmetry = one_of({"general", "symmetric", "skew-symmetric", "hermitian"});
  if (symmetry == "symmetric" || symmetry == "hermitian") header.symmetry = Symmetry::symmetric;
  if (symmetry == "skew-symmetric") header.symmetry = Symmetry::skew;
  if (header.is_array && header.is_pattern) {
    scanner.fail("the banner says 'array pattern', but an array holds values. Say 'array real'.");
  }
  return header;
}

std::int64_t array_entries(const MarketHeader& header) {
  const std::int64_t rows = header.rows;
  if (header.symmetry == Symmetry::general) return rows * header.columns;
  return rows * (header.symmetry == Symmetry::skew ? rows - 1 : rows + 1) / 2;
}

void parse_size_line(std::string_view line, const Scanner& scanner, MarketHeader& header) {
  const std::string complaint =
      concat("the size line is ", in_quotes(line), ", but must give the number of rows",
             header.is_vector  ? ""
             : header.is_array ? " and of columns"
                               : ", of columns",
             header.is_array ? "" : " and of entries",
             ", as whole numbers below 9e18. Check it against the banner.");
  const auto next_number = [&] {
    const auto number = parse_whole_number(take_word(line));
    if (!number) scanner.fail(complaint);
    return *number;
  };
  header.size_line = scanner.place();
  header.rows = checked_extent(next_number(), scanner);
  if (!header.is_vector) header.columns = checked_extent(next_number(), scanner);
  header.entries = header.is_array ? array_entries(header) : next_number();
  // Some writers give an array's number of entries too.
  if (header.is_array && !line.empty()) {
    const std::int64_t given = next_number();
    if (given != header.entries && given != std::int64_t(header.rows) * header.columns) {
      scanner.fail(concat("the size line ends with ", given, ", but an array has two sizes only. ",
                          "Remove it, or say 'coordinate' if the entries have indices."));
    }
  }
  if (!line.empty()) scanner.fail(complaint);
}

}  // namespace

bool has_market_banner(Scanner scanner) { return find_banner(scanner).has_value(); }

MarketHeader read_market_header(Scanner& scanner) {
  MarketHeader header = parse_banner(find_banner(scanner).value_or(""), scanner);
  const auto size_line = next_market_line(scanner);
  if (!size_line) scanner.fail("ends before its size line. The file is cut off: export it again.");
  parse_size_line(*size_line, scanner, header);
  if (header.symmetry != Symmetry::general && header.rows != header.columns) {
    scanner.fail("is not square, so it cannot be symmetric. Say 'general' in the banner.");
  }
  header.entries = scanner.checked_count(header.entries, "the number of entries", 1);
  require_room_for_rows(std::max(header.rows, header.columns), scanner);
  return header;
}

std::optional<std::string_view> next_market_line(Scanner& scanner) {
  while (const auto line = scanner.line()) {
    // A % that touches a number is no comment: 5% must not be read as 5.
    std::size_t comment = line->find('%');
    if (comment != std::string_view::npos && comment > 0 && is_digit((*line)[comment - 1])) {
      comment = std::string_view::npos;
    }
    const std::string_view content = trimmed(line->substr(0, comment));
    if (!content.empty()) return content;
  }
  return {};
}

}  // namespace fracwalk::detail
