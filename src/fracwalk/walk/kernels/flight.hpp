// LeapWalk::walk as a CPU likes it, with the same bits: many paths in flight, advanced a block of
// lanes at a time. Where the tables outgrow the cache the paths are kept sorted by node, so that a
// block's rows stay in it (as in FlashMob, Yang and others, 2021).
#pragma once

#include <cstdint>
#include <vector>

#include "fracwalk/walk/kernels/leap_walk.hpp"

namespace fracwalk {

/// Paths in flight, a member at a time.
struct PathArrays {
  std::vector<std::uint32_t> node;  ///< The cemetery, once a path is over.
  std::vector<std::uint32_t> left;
  std::vector<std::uint32_t> due;  ///< The step of the next score.
  std::vector<std::uint32_t> length;
  std::vector<std::uint32_t> slab;  ///< The cell at which it starts.
  std::vector<std::uint32_t> entry;
  std::vector<std::uint64_t> random;
  std::vector<double> weight;
};

/// One thread's paths.
class Flight {
 public:
  explicit Flight(bool is_sorted) : is_sorted_(is_sorted) {}

  [[nodiscard]] std::uint64_t capacity() const { return is_sorted_ ? 1 << 18 : 1 << 11; }

  /// Walks every path of the batches, each batch into its own slab.
  WalkCounts walk(const LeapWalk& walk, const BatchRange& batches, Slab slabs);

 private:
  /// Adds the path and those after it, as far as there is room, and returns how many.
  std::uint32_t board(const Path& path, std::uint32_t slab);
  void draw_lengths(const Path& path, const BatchKey& key, std::uint32_t count);
  void draw_starts(const Path& path, const BatchKey& key, std::uint32_t count);

  /// Advances every block, and drops the paths that are over.
  void fly();
  /// Returns how many lanes there are up to the last path that goes on.
  int advance_block(std::size_t first, int count);
  void score(std::size_t first, int count);
  /// Sends on, or ends, the paths that are due to score. Returns how many of the block go on.
  int send_on(std::size_t first, int count);
  void fill_holes();
  void sort();

  bool is_sorted_;
  const LeapWalk* walk_ = nullptr;
  Slab slabs_ = nullptr;
  std::uint32_t term_ = 0;
  WalkCounts counts_;
  std::size_t size_ = 0;
  PathArrays paths_;
  PathArrays spare_;
  std::vector<std::uint32_t> places_;
};

}  // namespace fracwalk
