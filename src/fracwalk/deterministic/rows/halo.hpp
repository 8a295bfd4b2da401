// One rank's rows of a system, and its ghosts: the rows of other ranks that they are coupled to.
//
// The rank numbers its own rows from 0, and its ghosts after them. Its matrix is square. A ghost's
// row holds only its entries in the rank's own columns, so that those columns are complete too. The
// mass has the ghosts' values, and the system's other vectors do not.
#pragma once

#include <vector>

#include "fracwalk/core/host_system.hpp"
#include "fracwalk/deterministic/rows/mail.hpp"

namespace fracwalk {

class Halo {
 public:
  /// Of a rank that has all the rows.
  Halo() = default;
  /// Collective. Every rank has some rows of `system`, with the columns of the whole, and they
  /// follow those of the rank before. They are renumbered as above.
  Halo(Mail mail, HostSystem& system);

  [[nodiscard]] const Mail& mail() const { return mail_; }
  [[nodiscard]] const Communicator& ranks() const { return mail_.ranks(); }
  [[nodiscard]] bool is_shared() const { return ranks().size() > 1; }
  [[nodiscard]] std::size_t ghosts() const { return ghosts_.size(); }

  /// The number that a row or a ghost has in the whole system.
  [[nodiscard]] Ordinal in_whole(Ordinal row) const {
    return row < own_ || ghosts_.empty() ? first_ + row : ghosts_[row - own_];
  }

  /// Collective. Sets the ghosts' values, which follow the rank's own.
  template <class T>
  void fill(T* values) const {
    if (!is_shared()) return;
    std::vector<T> packed(lent_.size());
    for (std::size_t k = 0; k < packed.size(); ++k) packed[k] = values[lent_[k]];
    send(packed, values + own_);
  }

  /// The same in the memory that kernels use.
  void fill_on_device(double* values) const;

 private:
  struct Neighbour {
    int rank;
    std::size_t lent;      ///< How many of this rank's rows are its ghosts.
    std::size_t borrowed;  ///< The reverse.
  };

  void add_neighbour(int rank, const std::vector<Triplet>& sent,
                     const std::vector<Triplet>& received);
  void renumber(HostMatrix& a, const std::vector<std::vector<Triplet>>& received) const;

  template <class T>
  void send(const std::vector<T>& packed, T* ghost_values) const {
    std::vector<Mail::Parcel> outgoing;
    std::vector<Mail::Parcel> incoming;
    const T* next = packed.data();
    for (const Neighbour& neighbour : neighbours_) {
      outgoing.emplace_back(neighbour.rank, next, neighbour.lent);
      incoming.emplace_back(neighbour.rank, ghost_values, neighbour.borrowed);
      next += neighbour.lent;
      ghost_values += neighbour.borrowed;
    }
    mail_.exchange(outgoing, incoming);
  }

  Mail mail_;
  Ordinal first_ = 0;
  Ordinal own_ = 0;
  std::vector<Neighbour> neighbours_;
  std::vector<Ordinal> ghosts_;  ///< As numbered in the whole, ascending.
  std::vector<Ordinal> lent_;    ///< By neighbour.
  Array<Ordinal> lent_on_device_;
};

}  // namespace fracwalk
