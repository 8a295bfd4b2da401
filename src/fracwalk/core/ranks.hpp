#pragma once

#include <cstddef>
#include <utility>

#include "fracwalk/core/config.hpp"

#if FRACWALK_WITH_MPI
#include <mpi.h>
#endif

namespace fracwalk {

struct WideInteger;

/// The ranks that share a run's paths. Every call but the first four is collective.
class Ranks {
 public:
  /// This process alone. Makes no MPI call, so MPI need not be initialised.
  Ranks() = default;

#if FRACWALK_WITH_MPI
  /// Borrows `handle`. Implicit, so that callers can pass MPI_COMM_WORLD.
  Ranks(MPI_Comm handle);
  [[nodiscard]] MPI_Comm handle() const { return handle_; }
#endif

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  [[nodiscard]] double max(double value) const;
  [[nodiscard]] double min(double value) const { return -max(-value); }
  void sum_in_place(WideInteger* values, std::size_t count) const;

  /// How many of the ranks share this one's memory.
  [[nodiscard]] int ranks_on_node() const { return place_on_node().second; }
  /// Before Kokkos starts: makes it deal a node's GPUs out to its ranks, under any launcher.
  void spread_over_devices() const;

 protected:
  int rank_ = 0;
  int size_ = 1;
#if FRACWALK_WITH_MPI
  MPI_Comm handle_ = MPI_COMM_NULL;
#endif

 private:
  /// This rank's number among the node's, and their count.
  [[nodiscard]] std::pair<int, int> place_on_node() const;
};

}  // namespace fracwalk
