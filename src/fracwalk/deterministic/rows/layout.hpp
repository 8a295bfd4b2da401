// Which rows of a system each rank holds, and moving rows and vectors between rank 0 and them.
#pragma once

#include <vector>

#include "fracwalk/core/host_system.hpp"
#include "fracwalk/deterministic/rows/mail.hpp"

namespace fracwalk {

/// How many of the ranks get rows of a matrix with so many entries. The others would only add
/// messages.
int holders_of_rows(double entries, int ranks);

/// The rows [first, last).
struct RowRange {
  Ordinal first = 0;
  Ordinal last = 0;
};

/// A rank's share of a matrix with so many rows and entries. It may be empty.
RowRange even_share(Ordinal rows, double entries, int rank, int ranks);

/// Each rank's rows follow those of the rank before. Every call that moves data is collective.
class RowLayout {
 public:
  RowLayout() = default;
  /// Collective. Of rows that the ranks have already.
  RowLayout(const Communicator& ranks, Ordinal own_rows);

  /// Deals out rank 0's system, which every rank's `system` is replaced by its part of. Rows are
  /// renumbered where that gives the ranks far fewer neighbours. Each rank keeps its own functions
  /// of time.
  static RowLayout deal(const Communicator& ranks, System& system);

  [[nodiscard]] const Mail& mail() const { return mail_; }
  [[nodiscard]] const Communicator& ranks() const { return mail_.ranks(); }
  [[nodiscard]] RowRange own() const {
    return {Ordinal(starts_[ranks().rank()]), Ordinal(starts_[ranks().rank() + 1])};
  }
  [[nodiscard]] Ordinal rows() const { return Ordinal(starts_.back()); }
  /// How many ranks have any.
  [[nodiscard]] int holders() const;

  /// Rank 0's entries, renumbered, for all.
  [[nodiscard]] std::vector<Ordinal> deal_entries(std::vector<Ordinal> entries) const;
  /// Of rank 0's functionals, the weights in the rank's own rows.
  [[nodiscard]] HostMatrix deal_weights(const HostMatrix& functionals) const;

  /// On rank 0 the whole vector, as it was numbered before any dealing. Elsewhere nothing.
  [[nodiscard]] std::vector<double> gather(const double* own_values) const;
  /// On rank 0 the whole system, as the ranks number it.
  [[nodiscard]] HostSystem gather(const System& own_rows) const;

 private:
  [[nodiscard]] System deal_rows(const System& whole);

  Mail mail_;
  std::vector<std::size_t> starts_{0, 0};
  /// On rank 0, by row before the dealing: its number after it. Empty where they are the same.
  std::vector<Ordinal> places_;
};

}  // namespace fracwalk
