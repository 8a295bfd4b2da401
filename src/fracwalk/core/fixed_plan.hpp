// The part of a walk's plan that a benchmark fixes, so that its work never changes.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace fracwalk {

/// The version of the benchmark decks whose checksums this release gives.
inline constexpr int current_suite = 4;

inline constexpr std::uint32_t max_leap = 1 << 15;

/// The box of nodes around a node: how far it extends to either side, along each axis of a grid.
using Room = std::array<int, 3>;

/// One power of P, and the nodes that get a row of it (docs/method.md, "Leaps").
struct Power {
  static constexpr std::uint32_t nobody = 0x7fffffff;

  std::uint32_t steps = 1;
  /// Nodes share a row if their rooms hold the same rows of P.
  Room room{};
  /// A class gets a row if it has at least this many members among the sampled nodes.
  std::uint32_t least_members = 1;

  /// Whether every node has a row: one of its own, where it has no class.
  [[nodiscard]] bool is_complete() const { return least_members == 1; }
};

/// Paths score at their ends. They go forward for the full vector, and otherwise from the outputs.
struct FixedPlan {
  std::uint32_t batch_paths = 0;  ///< Of the largest batch: a power of two. 0 fixes no plan.
  /// Of 2, 4, 8, … steps, for `fast`. Rooms never shrink.
  std::vector<Power> leaps = {};
  bool renumbers = false;    ///< Whether neighbours get near numbers, and no row is shared.
  bool sorts_paths = false;  ///< Whether a CPU keeps its paths sorted by node.
};

/// How a GPU's launch is laid out. It changes no result.
struct GpuLaunch {
  static constexpr int most_block_threads = 256;
  static constexpr int most_paths_a_thread = 64;

  int block_threads = most_block_threads;  ///< A multiple of 32.
  int paths_a_thread = 16;  ///< At most: a launch with few paths gives its threads fewer.
};

}  // namespace fracwalk
