// The banner and the size line of a Matrix Market file.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "fracwalk/core/host_matrix.hpp"
#include "fracwalk/formats/detail/matrix/stored_entries.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"

namespace fracwalk::detail {

struct MarketHeader {
  bool is_vector = false;  ///< The banner says `vector`: no column is given anywhere.
  bool is_array = false;
  bool is_pattern = false;
  Symmetry symmetry = Symmetry::general;
  Ordinal rows = 0;
  Ordinal columns = 1;
  std::int64_t entries = 0;  ///< Those that the file stores. The file has room for them.
  const char* size_line = nullptr;
};

bool has_market_banner(Scanner scanner);

/// Of a file that has a banner.
MarketHeader read_market_header(Scanner& scanner);

/// The next line that holds more than blanks and a comment, without them.
std::optional<std::string_view> next_market_line(Scanner& scanner);

}  // namespace fracwalk::detail
