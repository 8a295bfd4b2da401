#include "fracwalk/deterministic/rows/layout.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

#include "fracwalk/deterministic/rows/renumbering.hpp"

namespace fracwalk {
namespace {

constexpr double least_entries_a_rank = 1e5;

std::vector<Offset> lengths_of_rows(const HostMatrix& a) {
  std::vector<Offset> lengths(a.rows);
  for (Ordinal i = 0; i < a.rows; ++i) lengths[i] = a.row_start[i + 1] - a.row_start[i];
  return lengths;
}

HostMatrix matrix_with_lengths(const std::vector<Offset>& lengths, Ordinal columns) {
  HostMatrix a{Ordinal(lengths.size()), columns, std::vector<Offset>(lengths.size() + 1), {}, {}};
  std::partial_sum(lengths.begin(), lengths.end(), a.row_start.begin() + 1);
  return a;
}

}  // namespace

int holders_of_rows(double entries, int ranks) {
  return int(std::clamp(entries / least_entries_a_rank, 1.0, double(ranks)));
}

RowRange even_share(Ordinal rows, double entries, int rank, int ranks) {
  const int holders = std::min(holders_of_rows(entries, ranks), std::max(rows, 1));
  const auto start = [&](int holder) {
    return Ordinal(std::int64_t{rows} * std::min(holder, holders) / holders);
  };
  return {start(rank), start(rank + 1)};
}

RowLayout::RowLayout(const Communicator& ranks, Ordinal own_rows)
    : mail_(ranks), starts_(mail_.starts(own_rows)) {}

int RowLayout::holders() const {
  int count = 0;
  for (std::size_t rank = 1; rank < starts_.size(); ++rank) {
    count += starts_[rank] > starts_[rank - 1] ? 1 : 0;
  }
  return count;
}

RowLayout RowLayout::deal(const Communicator& ranks, System& system) {
  const bool is_root = ranks.is_root();
  const auto rows = Ordinal(ranks.max(is_root ? system.a.numRows() : 0));
  const double entries = ranks.max(is_root ? double(system.a.nnz()) : 0);
  const RowRange own = even_share(rows, entries, ranks.rank(), ranks.size());
  RowLayout layout(ranks, own.last - own.first);
  system.timed_sources.resize(std::size_t(ranks.max(double(system.timed_sources.size()))));
  if (layout.holders() > 1) {
    system = layout.deal_rows(system);
  } else if (!is_root) {
    System none;
    none.timed_sources = std::move(system.timed_sources);
    for (TimedSource& source : none.timed_sources) source.shape = {};
    system = std::move(none);
  }
  return layout;
}

System RowLayout::deal_rows(const System& whole) {
  const bool is_root = ranks().is_root();
  const auto count = std::size_t(own().last - own().first);
  System part;
  {
    HostMatrix a;
    std::vector<Offset> lengths;
    ranks().fail_together([&] {
      if (!is_root) return;
      a = to_host(whole.a);
      places_ = places_for_blocks(a, holders());
      if (!places_.empty()) a = with_places(a, places_);
      lengths = lengths_of_rows(a);
    });
    HostMatrix own_rows = matrix_with_lengths(mail_.scatter(lengths.data(), count), rows());
    own_rows.column = mail_.scatter(a.column.data(), own_rows.row_start.back());
    own_rows.value = mail_.scatter(a.value.data(), own_rows.row_start.back());
    a = {};
    ranks().fail_together([&] { part.a = to_device("fracwalk::own_rows::a", own_rows); });
  }
  const auto deal_vector = [&](const Vector& vector) {
    if (!ranks().any(is_root && vector.size() > 0)) return Vector();
    std::vector<double> values = is_root ? to_host(vector) : std::vector<double>();
    if (!places_.empty()) {
      const std::vector<double> before = values;
      for (std::size_t i = 0; i < before.size(); ++i) values[places_[i]] = before[i];
    }
    return to_device("fracwalk::own_rows::vector", mail_.scatter(values.data(), count));
  };
  for (const auto vector :
       {&System::initial, &System::source, &System::mass, &System::orders, &System::row_sums}) {
    part.*vector = deal_vector(whole.*vector);
  }
  part.timed_sources = whole.timed_sources;
  for (TimedSource& source : part.timed_sources) source.shape = deal_vector(source.shape);
  return part;
}

std::vector<Ordinal> RowLayout::deal_entries(std::vector<Ordinal> entries) const {
  for (Ordinal& entry : entries) entry = places_.empty() ? entry : places_[entry];
  ranks().broadcast(entries);
  return entries;
}

HostMatrix RowLayout::deal_weights(const HostMatrix& functionals) const {
  const auto count = Ordinal(ranks().max(ranks().is_root() ? functionals.rows : 0));
  HostMatrix own_weights{count, rows(), {0}, {}, {}};
  for (Ordinal row = 0; row < count; ++row) {
    std::vector<std::vector<Triplet>> by_rank(ranks().size());
    const Offset last = ranks().is_root() ? functionals.row_start[row + 1] : 0;
    for (Offset k = ranks().is_root() ? functionals.row_start[row] : 0; k < last; ++k) {
      const Ordinal given = functionals.column[k];
      const Ordinal column = places_.empty() ? given : places_[given];
      const auto owner = std::upper_bound(starts_.begin(), starts_.end(), std::size_t(column)) - 1;
      by_rank[owner - starts_.begin()].push_back({0, column, functionals.value[k]});
    }
    const HostMatrix own = from_triplets(1, rows(), mail_.swap(by_rank).front());
    for (Offset k = 0; k < own.value.size(); ++k) own_weights.append(own.column[k], own.value[k]);
    own_weights.end_row();
  }
  return own_weights;
}

std::vector<double> RowLayout::gather(const double* own_values) const {
  std::vector<double> dealt = mail_.gather(own_values, own().last - own().first);
  if (places_.empty()) return dealt;
  std::vector<double> values(dealt.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = dealt[places_[i]];
  return values;
}

HostSystem RowLayout::gather(const System& own_rows) const {
  HostSystem part;
  ranks().fail_together(
      [&] { part = own().last > own().first ? host_copy(own_rows) : host_vectors(own_rows); });
  const auto joined = [&](const auto& values) {
    return mail_.gather(values.data(), values.size());
  };
  HostSystem whole;
  whole.a = matrix_with_lengths(joined(lengths_of_rows(part.a)), rows());
  whole.a.column = joined(part.a.column);
  whole.a.value = joined(part.a.value);
  for (const auto vector : {&HostSystem::initial, &HostSystem::source, &HostSystem::mass,
                            &HostSystem::orders, &HostSystem::row_sums}) {
    whole.*vector = joined(part.*vector);
  }
  whole.timed_sources = part.timed_sources;
  for (HostSystem::TimedSource& source : whole.timed_sources) source.shape = joined(source.shape);
  return whole;
}

}  // namespace fracwalk
