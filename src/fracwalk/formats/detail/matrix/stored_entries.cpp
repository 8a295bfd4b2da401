#include "fracwalk/formats/detail/matrix/stored_entries.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk::detail {

void StoredEntries::add(const Triplet& entry, const Scanner& scanner) {
  entries_.push_back(entry);
  places_.push_back(scanner.place());
  if (symmetry_ == Symmetry::general || entry.value == 0) return;
  if (entry.row == entry.column && symmetry_ == Symmetry::skew) {
    scanner.fail("has a diagonal entry, but a skew-symmetric matrix has none. Check the banner.");
  }
  has_lower_ |= entry.row > entry.column;
  has_upper_ |= entry.row < entry.column;
  if (has_lower_ && has_upper_) {
    scanner.fail(
        "has entries in both triangles, but the banner says that one mirrors the other, so they "
        "would count twice. Say 'general' in the banner, or keep one triangle.");
  }
}

HostMatrix StoredEntries::matrix(const Scanner& scanner) && {
  places_ = std::vector<const char*>();
  const auto is_zero = [](const Triplet& entry) { return entry.value == 0; };
  entries_.erase(std::remove_if(entries_.begin(), entries_.end(), is_zero), entries_.end());
  if (symmetry_ != Symmetry::general) {
    const double sign = symmetry_ == Symmetry::skew ? -1 : 1;
    std::vector<Triplet> both;
    both.reserve(2 * entries_.size());
    for (const auto& [row, column, value] : entries_) {
      both.push_back({row, column, value});
      if (row != column) both.push_back({column, row, sign * value});
    }
    entries_ = std::move(both);
  }
  HostMatrix sums = from_triplets(rows, columns, entries_);
  if (!std::all_of(sums.value.begin(), sums.value.end(),
                   [](double x) { return std::isfinite(x); })) {
    throw InputError(scanner.file(), 0, "has repeated entries whose sum overflows. Scale it down.");
  }
  return sums;
}

const char* StoredEntries::place_of(Ordinal row, Ordinal column) const {
  const auto found = std::find_if(entries_.begin(), entries_.end(), [&](const Triplet& entry) {
    return (entry.row == row && entry.column == column) ||
           (symmetry_ != Symmetry::general && entry.row == column && entry.column == row);
  });
  return found == entries_.end() ? nullptr : places_[found - entries_.begin()];
}

Ordinal checked_extent(std::int64_t extent, const Scanner& scanner) {
  constexpr Ordinal most = std::numeric_limits<Ordinal>::max();
  if (extent < 1 || extent > most) {
    scanner.fail(concat("gives ", extent, " rows or columns, but there must be from 1 to ", most,
                        ". Check this line."));
  }
  return Ordinal(extent);
}

void require_room_for_rows(Ordinal rows, const Scanner& scanner) {
  // A sparse file may be tiny, but the solver keeps several vectors and tables of this length.
  constexpr double bytes_a_row = 128;
  scanner.require_memory(bytes_a_row * rows, concat("a problem with ", rows, " unknowns"));
}

}  // namespace fracwalk::detail
