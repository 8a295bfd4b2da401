#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "fracwalk/core/host_matrix.hpp"

namespace fracwalk {

/// One of several equal blocks of rows, counted from 0. Those beyond the count are empty.
struct Part {
  int number = 0;
  int count = 1;

  /// Its first row, and the one after its last.
  [[nodiscard]] std::pair<Ordinal, Ordinal> of(Ordinal rows) const {
    const auto start = [&](int part) {
      return Ordinal(std::int64_t{rows} * std::min(part, count) / count);
    };
    return {start(number), start(number + 1)};
  }
};

}  // namespace fracwalk
