// The entries of a Matrix Market file.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "fracwalk/core/host_matrix.hpp"
#include "fracwalk/formats/detail/matrix/market_header.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"

namespace fracwalk::detail {

/// Reads the header at once. `entries` then reads the rest.
class MarketReader {
 public:
  explicit MarketReader(Scanner scanner);

  [[nodiscard]] bool has_vector_shape() const { return header_.rows == 1 || header_.columns == 1; }
  [[nodiscard]] bool is_square() const { return header_.rows == header_.columns; }

  /// Says "is 3 × 4, but <need>" of the size line.
  [[noreturn]] void refuse_shape(std::string_view need) const;

  StoredEntries entries();

 private:
  /// The next entry that the file stores.
  std::optional<Triplet> next();
  [[nodiscard]] Triplet parse_entry(std::string_view line);
  [[nodiscard]] Ordinal parse_index(std::string_view word, const char* what, Ordinal extent) const;
  [[nodiscard]] Triplet next_array_position();
  [[noreturn]] void refuse_line(std::string_view line) const;

  Scanner scanner_;
  MarketHeader header_;
  std::int64_t entries_read_ = 0;
  Ordinal array_row_;
  Ordinal array_column_ = 0;
};

}  // namespace fracwalk::detail
