#include "fracwalk/walk/tables/row_block.hpp"

#include <atomic>
#include <new>

namespace fracwalk {

RowTotals totals_of(const Queue& queue, const RowBlocks& blocks) {
  RowTotals totals;
  for (const RowBlock& block : blocks) {
    const Array<PowerRow> rows = block.rows;
    totals += queue.sum_of<RowTotals>(
        "rows::totals", Index(rows.size()), KOKKOS_LAMBDA(Index k) {
          return RowTotals{4.0 * double(rows(k).likely_words()), 4.0 * double(rows(k).rare_words()),
                           rows(k).gain != 1};
        });
  }
  return totals;
}

HostRow::HostRow(const RowEntries& entries) {
  RowDraft draft(entries);
  row = draft.row();
  row.rare_at = row.likely_words();
  words.resize(row.likely_words() + row.rare_words());
  draft.write(words.data(), words.data() + row.rare_at);
}

RowBlock build_on_host(Index first, Index last, const std::function<HostRow(Index)>& build) {
  std::vector<HostRow> built(last - first);
  std::atomic<bool> lacks_memory = false;
  using Tasks = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace,
                                    Kokkos::Schedule<Kokkos::Dynamic>, Kokkos::IndexType<Index>>;
  const auto build_row = [&](Index k) {
    try {
      built[k] = build(first + k);
    } catch (const std::bad_alloc&) {
      lacks_memory = true;
    }
  };
  if (built.size() == 1) build_row(0);
  if (built.size() > 1) {
    Kokkos::parallel_for("fracwalk::rows::build", Tasks(0, last - first).set_chunk_size(1),
                         build_row);
  }
  Kokkos::fence();
  std::vector<PowerRow> rows;
  std::size_t words = 0;
  for (const HostRow& own : built) {
    PowerRow& row = rows.emplace_back(own.row);
    row.likely_at += words;
    row.rare_at += words;
    words += own.words.size();
  }
  if (lacks_memory || words > 0xffffffff) throw std::bad_alloc();

  const auto pool = Queue::unfilled<std::uint32_t>("rows::pool", words);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::size_t at = rows[k].likely_at;
    const HostSpan<const std::uint32_t> own(built[k].words.data(), built[k].words.size());
    Kokkos::deep_copy(Kokkos::subview(pool, std::pair(at, at + own.size())), own);
  }
  return {first, to_device("fracwalk::rows", rows), pool};
}

RowBlocks build_in_parts(const Sharing& sharing, int parts,
                         const std::function<RowBlocks(int)>& build) {
  if (parts == 1) return build(0);
  RowBlocks own;
  for (int part = 0; part < parts; ++part) {
    if (sharing.owns(part)) own = build(part);
  }
  RowBlocks all;
  for (int part = 0; part < parts; ++part) {
    std::vector<Index> firsts;
    for (const RowBlock& block : own) firsts.push_back(block.first);
    sharing.send(firsts, part);
    for (std::size_t k = 0; k < firsts.size(); ++k) {
      RowBlock& block = all.emplace_back(sharing.owns(part) ? own[k] : RowBlock{firsts[k], {}, {}});
      sharing.send(block.rows, part);
      sharing.send(block.pool, part);
    }
  }
  return all;
}

}  // namespace fracwalk
