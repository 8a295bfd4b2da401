// A matrix as its file stores it: what every matrix reader fills in.
#pragma once

#include <cstdint>
#include <vector>

#include "fracwalk/core/host_matrix.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"

namespace fracwalk::detail {

enum class Symmetry { general, symmetric, skew };

class StoredEntries {
 public:
  Ordinal rows = 0;
  Ordinal columns = 0;

  explicit StoredEntries(Symmetry symmetry = Symmetry::general) : symmetry_(symmetry) {}

  /// Adds the entry that `scanner` has just read. Refuses one that the symmetry rules out.
  void add(const Triplet& entry, const Scanner& scanner);

  /// With both triangles, repeated entries added up and zeros dropped.
  [[nodiscard]] HostMatrix matrix(const Scanner& scanner) &&;

  /// Where the file first gives the entry, or its mirror image. Null if it does not.
  [[nodiscard]] const char* place_of(Ordinal row, Ordinal column) const;

 private:
  Symmetry symmetry_;
  std::vector<Triplet> entries_;
  std::vector<const char*> places_;
  bool has_lower_ = false;
  bool has_upper_ = false;
};

/// Refuses a number of rows or columns, just read, that is out of range.
Ordinal checked_extent(std::int64_t extent, const Scanner& scanner);

void require_room_for_rows(Ordinal rows, const Scanner& scanner);

}  // namespace fracwalk::detail
