#include "fracwalk/walk/tables/narrow_rows.hpp"

namespace fracwalk {
namespace {

constexpr std::uint32_t widest_narrow_row = 32;
constexpr std::uint32_t words_a_slot = sizeof(Slot) / 4;

/// A row of P, with room for the move to the cemetery.
struct NarrowRow {
  std::uint32_t targets[widest_narrow_row + 1];
  double values[widest_narrow_row + 1];

  /// It points into this row.
  KOKKOS_INLINE_FUNCTION RowDraft draft(const StepRows& p, Index node) {
    RowEntries row{targets, values, 0, std::uint32_t(node), 1};
    p.for_each_entry(node, [&](Ordinal column, double value) {
      targets[row.count] = column;
      values[row.count++] = value;
    });
    return RowDraft(row);
  }
};

struct RowWidths {
  double sum = 0;
  std::uint32_t largest = 0;
  bool is_weighted = false;

  KOKKOS_INLINE_FUNCTION RowWidths& operator+=(const RowWidths& other) {
    return *this = {sum + other.sum, larger(largest, other.largest),
                    is_weighted || other.is_weighted};
  }
};

}  // namespace

std::optional<Leaps> build_narrow_rows(const Queue& queue, const StepRows& p) {
  const auto entries_of = KOKKOS_LAMBDA(Index node) { return p.most_entries(node); };
  if (queue.max_of("narrow::entries", p.size, entries_of) > widest_narrow_row) return std::nullopt;
  const auto widths = queue.sum_of<RowWidths>(
      "narrow::widths", p.size, KOKKOS_LAMBDA(Index node) {
        NarrowRow entries;
        const PowerRow row = entries.draft(p, node).row();
        return RowWidths{double(row.likely_width), row.likely_width, row.gain != 1};
      });

  // A row that nearly fills a cache line gets all of it, so that no slot spans two.
  const std::uint32_t words = words_a_slot * widths.largest;
  const std::uint32_t pitch = words + 1 == words_a_cache_line ? words_a_cache_line : words;
  const double listed_bytes =
      sizeof(Slot) * widths.sum / p.size + sizeof(AliasTable) + sizeof(PowerRow);
  if (4 * pitch > listed_bytes) return std::nullopt;

  Leaps leaps;
  leaps.powers = {Power{}};
  leaps.own_rows.resize(1);
  leaps.narrow_words = Queue::unfilled<std::uint32_t>("narrow::rows", Offset{pitch} * p.size);
  std::uint32_t* pool = leaps.narrow_words.data();
  const Vector gains = Queue::unfilled<double>("narrow::gains", widths.is_weighted ? p.size : 0);
  queue.for_each(
      "narrow::rows", p.size, KOKKOS_LAMBDA(Index node) {
        NarrowRow entries;
        RowDraft draft = entries.draft(p, node);
        draft.widen_to(widths.largest);
        const PowerRow row = draft.write(pool + node * pitch, 0, 0);
        if (widths.is_weighted) gains(node) = std::fabs(row.gain);
      });

  LeapTable& table = leaps.table;
  table.cemetery = table.rule.kind_count = p.size;
  table.gains = gains;
  table.is_large = 4.0 * pitch * p.size > cached_bytes;
  table.narrow = {pool, widths.largest, pitch};
  return leaps;
}

}  // namespace fracwalk
