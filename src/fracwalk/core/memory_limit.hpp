// The memory that this process may use, and how it is paged.
#pragma once

#include <cstddef>

namespace fracwalk {

/// The most this process may hold: the least of its resource limits, and its share of physical
/// memory and of its control group's limit.
double memory_limit_bytes(int ranks_on_node = 1);

/// Of the GPU, or 0 where kernels run on the host.
double device_memory_bytes();

inline constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// Asks for huge pages under `bytes` bytes, from the first page boundary after `start`, and returns
/// the offset of that boundary. The memory must be unwritten, and have two such pages to spare.
std::size_t ask_for_huge_pages(void* start, std::size_t bytes);

}  // namespace fracwalk
