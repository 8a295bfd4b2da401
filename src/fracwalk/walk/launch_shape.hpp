// How paths are laid over threads, as far as a plan must know it.
#pragma once

#include <algorithm>
#include <cstddef>

#include "fracwalk/core/options.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/walk/tally.hpp"

namespace fracwalk {

/// More than the largest GPUs hold at once.
inline constexpr std::uint64_t full_launch_threads = 1 << 18;
inline constexpr std::size_t most_gpu_slabs = 1024;

inline Launch chosen_launch(const Options& options) {
  if (options.launch != Launch::automatic) return options.launch;
  return runs_on_host ? Launch::cpu : Launch::gpu;
}

/// The most batches in one launch on a GPU. Their slabs take at most 1 GiB, unless one does.
inline std::size_t gpu_slabs(const TallyLayout& layout) {
  if (layout.cells() <= 4096) return most_gpu_slabs;
  return std::clamp<std::size_t>((std::size_t{1} << 27) / layout.cells(), 1, 128);
}

}  // namespace fracwalk
