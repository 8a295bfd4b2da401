// From a row of a power of a matrix to its two alias tables, in place.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#include "fracwalk/walk/graph/spread.hpp"
#include "fracwalk/walk/graph/surroundings.hpp"
#include "fracwalk/walk/kernels/leap_table.hpp"

namespace fracwalk {

/// With ρ = Σ_j |m_j| and g = max(1, ρ), move j has the chance |m_j| / g and multiplies the weight
/// by sign(m_j) g. With the chance that is left, the path is absorbed.
class RowDraft {
 public:
  /// Takes over the spread's arrays. Drops small entries whose sum is within `allowance`, and
  /// scales the others up by all that was dropped.
  KOKKOS_INLINE_FUNCTION RowDraft(const Spread& row, std::uint32_t origin, std::uint32_t steps,
                                  double allowance)
      : moves_(row.nodes()), values_(row.values()) {
    double by_size[sizes] = {};
    double sum = row.dropped();
    for (std::uint32_t k = 0; k < row.size(); ++k) {
      by_size[size_of(values_[k])] += std::fabs(values_[k]);
      sum += std::fabs(values_[k]);
    }
    const int dropped_size = first_size_within(by_size, allowance);
    for (std::uint32_t k = 0; k < row.size(); ++k) {
      const double value = values_[k];
      if (value != 0 && size_of(value) < dropped_size) append(moves_[k] - origin, value);
    }
    const double tolerance = steps * unit_sum_tolerance;
    if (!(sum <= 1 + tolerance)) gain_ = sum;
    if (sum < 1 - tolerance || count_ == 0) {
      const double lost = count_ > 0 ? (1 - sum) * total_ / sum : 1;
      by_size[size_of(lost)] += lost;
      append(Slot::absorbed, lost);
    }
    likely_ = count_;
    if (count_ > narrow_row) set_rare_moves_apart(by_size);
  }

  [[nodiscard]] KOKKOS_INLINE_FUNCTION double gain() const { return gain_; }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION bool has_negative() const { return has_negative_; }
  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::uint32_t likely_width() const { return likely_; }
  /// 0 where one table serves for both.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION std::uint32_t rare_width() const {
    return likely_ < count_ ? count_ - likely_ + 1 : 0;
  }

  KOKKOS_INLINE_FUNCTION void write(Slot* likely, Slot* rare) {
    if (rare_width() == 0) return pair_up(likely, 0, count_, total_);
    // The two tables share one move, so that the rare one has exactly its share.
    const double shared = values_[likely_ - 1];
    values_[likely_ - 1] = std::copysign(rare_shortfall_, shared);
    pair_up(rare, likely_ - 1, rare_width(), rare_total());
    values_[likely_ - 1] = shared - values_[likely_ - 1];
    pair_up(likely, 0, likely_, total_ - rare_total());
  }

 private:
  static constexpr int sizes = 64;
  static constexpr std::uint32_t narrow_row = 32;

  /// 0 for a magnitude of 1 or more, and one more for each halving.
  KOKKOS_FORCEINLINE_FUNCTION static int size_of(double value) {
    std::uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return smaller(larger(1023 - int(bits >> 52 & 0x7ff), 0), sizes - 1);
  }

  /// The entries from this size on add up to `limit` at most.
  KOKKOS_INLINE_FUNCTION static int first_size_within(const double* by_size, double limit) {
    int size = sizes;
    while (size > 0 && (limit -= by_size[size - 1]) >= 0) --size;
    return size;
  }

  KOKKOS_FORCEINLINE_FUNCTION void append(std::uint32_t move, double value) {
    moves_[count_] = move;
    values_[count_++] = value;
    total_ += std::fabs(value);
    has_negative_ = has_negative_ || value < 0;
  }

  [[nodiscard]] KOKKOS_INLINE_FUNCTION double rare_total() const {
    return total_ / AliasTable::rare_odds;
  }

  KOKKOS_INLINE_FUNCTION void set_rare_moves_apart(const double* by_size) {
    const int rare_size = first_size_within(by_size, rare_total());
    rare_shortfall_ = rare_total();
    likely_ = 0;
    for (std::uint32_t k = 0; k < count_; ++k) {
      const double value = values_[k];
      if (size_of(value) >= rare_size) {
        rare_shortfall_ -= std::fabs(value);
        continue;
      }
      const std::uint32_t move = moves_[k];
      moves_[k] = moves_[likely_];
      values_[k] = values_[likely_];
      moves_[likely_] = move;
      values_[likely_++] = value;
    }
    while (likely_ > 1 && std::fabs(values_[likely_ - 1]) <= rare_shortfall_) {
      rare_shortfall_ -= std::fabs(values_[--likely_]);
    }
    rare_shortfall_ = larger(rare_shortfall_, 0.0);
  }

  /// Tops up each slot whose own move has less than a full share, from one that has more. One sweep
  /// over each sort does it (Hübschle-Schneider and Sanders), with no lists.
  KOKKOS_INLINE_FUNCTION void pair_up(Slot* slots, std::uint32_t first, std::uint32_t width,
                                      double total) const {
    const std::uint32_t* moves = moves_ + first;
    const double* values = values_ + first;
    const double scale = width / total;
    const auto share = [&](std::uint32_t k) { return std::fabs(values[k]) * scale; };
    const auto next = [&](std::uint32_t k, bool is_heavy) {
      while (k < width && (share(k) > 1) != is_heavy) ++k;
      return k;
    };
    const auto set = [&](std::uint32_t k, double own_share, std::uint32_t donor) {
      const auto threshold = std::uint32_t(smaller(larger(0.0, own_share * 0x1p32), 0x1p32 - 1));
      const std::uint32_t signs = (values[k] < 0 ? 1 : 0) | (values[donor] < 0 ? 2 : 0);
      slots[k] = {(threshold & ~3U) | signs, {moves[k], moves[donor]}};
    };

    std::uint32_t light = next(0, false);
    std::uint32_t heavy = next(0, true);
    for (double rest = heavy < width ? share(heavy) : 0; heavy < width;) {
      if (rest > 1 && light < width) {
        set(light, share(light), heavy);
        rest -= 1 - share(light);
        light = next(light + 1, false);
        continue;
      }
      const std::uint32_t donor = next(heavy + 1, true);
      set(heavy, rest, donor < width ? donor : heavy);
      if (donor < width) rest += share(donor) - 1;
      heavy = donor;
    }
    // What is left has a full share, but for rounding.
    for (; light < width; light = next(light + 1, false)) set(light, 1, light);
  }

  std::uint32_t* moves_;
  double* values_;
  std::uint32_t count_ = 0;
  std::uint32_t likely_ = 0;
  double total_ = 0;
  double rare_shortfall_ = 0;
  double gain_ = 1;
  bool has_negative_ = false;
};

}  // namespace fracwalk
