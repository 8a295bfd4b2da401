// The memory that this process may use, has used, and how it is paged.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace fracwalk {

/// The most this process may hold: the least of its resource limits, and its share of physical
/// memory and of its control group's limit.
double memory_limit_bytes(int ranks_on_node = 1);

/// Of the GPU, or 0 where kernels run on the host.
double device_memory_bytes();

/// The most this process has held so far.
double peak_memory_bytes();

/// The memory of one rank. Each is taken to have a device to itself.
struct MemoryShare {
  int ranks_on_node = 1;

  /// Where `bytes` is more than the host or the device allows, a complaint that ends in the remedy.
  [[nodiscard]] std::optional<std::string> shortage(double bytes, const std::string& remedy) const;

  /// Throws that as a SettingError on `key`.
  void require(double bytes, const std::string& key, const std::string& remedy) const;
};

/// The same for host memory that one rank alone needs.
void require_memory(double bytes, const std::string& key, const std::string& remedy);

inline constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// Asks for huge pages under `bytes` bytes, from the first page boundary after `start`, and returns
/// the offset of that boundary. The memory must be unwritten, and have two such pages to spare.
std::size_t ask_for_huge_pages(void* start, std::size_t bytes);

}  // namespace fracwalk
