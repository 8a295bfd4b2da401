// What a rung would cost and whom it would serve, from a few of its rows.
#pragma once

#include <map>
#include <vector>

#include "fracwalk/walk/tables/ladder.hpp"

namespace fracwalk {

/// Means over the rows that were tried.
struct RowPrice {
  double work = 0;
  double bytes = 0;
  double likely_bytes = 0;
  std::uint32_t reach = 1;  ///< The greatest.
  double gain = 1;          ///< The greatest.
};

struct RungPrice {
  Rung rung;
  RowPrice row;
  double rows = 0;
  double share = 1;  ///< Of the steps of paths, that are from nodes with a row.

  [[nodiscard]] double bytes() const { return rows * row.bytes; }
};

/// The classes of one size.
struct ClassGroup {
  double classes = 0;
  double share = 0;  ///< Of the steps of paths.
};

class RungSurvey {
 public:
  /// Paths live for about so many steps.
  RungSurvey(const Queue& queue, Ladder& ladder, double steps);

  /// By size.
  [[nodiscard]] const std::map<std::uint32_t, ClassGroup>& groups(std::uint32_t reach);

  /// Ask for powers in about their order: the dearer the rows, the fewer are tried.
  [[nodiscard]] const RowPrice& row_price(std::uint32_t steps);
  [[nodiscard]] RungPrice price(const Rung& rung);

 private:
  Queue queue_;
  Ladder& ladder_;
  std::vector<double> visits_;    ///< By node, as shares.
  std::vector<Ordinal> samples_;  ///< Those that reach farthest come first.
  std::map<std::uint32_t, RowPrice> row_prices_;
  std::map<std::uint32_t, std::map<std::uint32_t, ClassGroup>> groups_;
};

}  // namespace fracwalk
