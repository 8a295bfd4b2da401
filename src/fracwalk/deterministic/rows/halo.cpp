#include "fracwalk/deterministic/rows/halo.hpp"

#include <algorithm>
#include <utility>

#include "fracwalk/core/queue.hpp"

namespace fracwalk {
namespace {

/// The rows of one list and the columns of the other, ascending and each once.
std::vector<Ordinal> rows_and_columns(const std::vector<Triplet>& for_rows,
                                      const std::vector<Triplet>& for_columns) {
  std::vector<Ordinal> all;
  all.reserve(for_rows.size() + for_columns.size());
  for (const Triplet& entry : for_rows) all.push_back(entry.row);
  for (const Triplet& entry : for_columns) all.push_back(entry.column);
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

Vector packed_values(const double* values, const Array<Ordinal>& rows) {
  return Queue().array_of<double>(
      "halo::pack", Index(rows.size()), KOKKOS_LAMBDA(Index k) { return values[rows(k)]; });
}

}  // namespace

Halo::Halo(Mail mail, HostSystem& system) : mail_(std::move(mail)), own_(system.a.rows) {
  if (!is_shared()) return;
  HostMatrix& a = system.a;
  const std::vector<std::size_t> starts = mail_.starts(own_);
  first_ = Ordinal(starts[ranks().rank()]);
  std::vector<std::vector<Triplet>> sent(ranks().size());
  for (Ordinal i = 0; i < own_; ++i) {
    for (Offset k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      const Ordinal j = a.column[k];
      if (j >= first_ && j < first_ + own_) continue;
      const auto owner = std::upper_bound(starts.begin(), starts.end(), std::size_t(j)) - 1;
      sent[owner - starts.begin()].push_back({first_ + i, j, a.value[k]});
    }
  }
  const std::vector<std::vector<Triplet>> received = mail_.swap(sent);
  ranks().fail_together([&] {
    for (int rank = 0; rank < ranks().size(); ++rank) {
      add_neighbour(rank, sent[rank], received[rank]);
    }
    renumber(a, received);
    if (!runs_on_host) lent_on_device_ = to_device("fracwalk::halo::lent", lent_);
    if (!system.mass.empty()) system.mass.resize(a.rows);
  });
  if (!system.mass.empty()) fill(system.mass.data());
}

void Halo::add_neighbour(int rank, const std::vector<Triplet>& sent,
                         const std::vector<Triplet>& received) {
  const std::vector<Ordinal> lent = rows_and_columns(sent, received);
  const std::vector<Ordinal> borrowed = rows_and_columns(received, sent);
  if (lent.empty()) return;
  neighbours_.push_back({rank, lent.size(), borrowed.size()});
  for (const Ordinal row : lent) lent_.push_back(row - first_);
  ghosts_.insert(ghosts_.end(), borrowed.begin(), borrowed.end());
}

void Halo::renumber(HostMatrix& a, const std::vector<std::vector<Triplet>>& received) const {
  const auto number_of = [&](Ordinal j) {
    if (j >= first_ && j < first_ + own_) return j - first_;
    return own_ + Ordinal(std::lower_bound(ghosts_.begin(), ghosts_.end(), j) - ghosts_.begin());
  };
  for (Ordinal i = 0; i < own_; ++i) {
    Ordinal* column = a.column.data() + a.row_start[i];
    double* value = a.value.data() + a.row_start[i];
    Offset before = 0;
    Offset not_after = 0;
    for (Offset k = 0; k < a.row_start[i + 1] - a.row_start[i]; ++k) {
      before += column[k] < first_ ? 1 : 0;
      not_after += column[k] < first_ + own_ ? 1 : 0;
      column[k] = number_of(column[k]);
    }
    // The ghosts that came before the own columns now come after them.
    std::rotate(column, column + before, column + not_after);
    std::rotate(value, value + before, value + not_after);
  }

  std::size_t entries = a.value.size();
  for (const std::vector<Triplet>& list : received) entries += list.size();
  a.rows = a.columns = own_ + Ordinal(ghosts());
  a.row_start.reserve(std::size_t(a.rows) + 1);
  a.column.reserve(entries);
  a.value.reserve(entries);
  for (const std::vector<Triplet>& list : received) {
    for (const Triplet& entry : list) {
      a.row_start.resize(std::size_t(number_of(entry.row)) + 1, a.value.size());
      a.append(entry.column - first_, entry.value);
    }
  }
  a.row_start.resize(std::size_t(a.rows) + 1, a.value.size());
}

void Halo::fill_on_device(double* values) const {
  if (runs_on_host || !is_shared()) return fill(values);
  // MPI may not reach a GPU's memory.
  std::vector<double> staged(ghosts());
  send(to_host(packed_values(values, lent_on_device_)), staged.data());
  Kokkos::deep_copy(Kokkos::View<double*, Device, Kokkos::MemoryUnmanaged>(values + own_, ghosts()),
                    HostSpan<const double>(staged.data(), staged.size()));
}

}  // namespace fracwalk
