#include "fracwalk/core/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <fstream>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

/// A batch job's limit may be set on any control group above its own.
double least_limit(double limit, const std::string& root, std::string group, const char* file) {
  for (;; group.erase(group.rfind('/'))) {
    if (double bound = 0; std::ifstream(root + group + file) >> bound)
      limit = std::min(limit, bound);
    if (group.find('/') == std::string::npos) return limit;
  }
}

std::optional<std::string> shortage_within(double bytes, double limit, const std::string& where,
                                           const std::string& remedy) {
  if (bytes <= limit) return std::nullopt;
  return concat("needs about ", readable_bytes(bytes), " of memory, but only ",
                readable_bytes(limit), " is available", where, ". ", remedy);
}

}  // namespace

double memory_limit_bytes(int ranks_on_node) {
  double limit = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGE_SIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.rfind(':') + 1);
    if (line.find("::") != std::string::npos) {
      limit = least_limit(limit, "/sys/fs/cgroup", group, "/memory.max");
    } else if (line.find(":memory:") != std::string::npos) {
      limit = least_limit(limit, "/sys/fs/cgroup/memory", group, "/memory.limit_in_bytes");
    }
  }
  limit /= ranks_on_node;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit bound{};
    if (getrlimit(resource, &bound) == 0) limit = std::min(limit, double(bound.rlim_cur));
  }
  return limit;
}

double peak_memory_bytes() {
  // Linux's getrusage counts the memory of the process that started this one.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes) return 1024 * kilobytes;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * double(usage.ru_maxrss);
}

std::size_t ask_for_huge_pages(void* start, [[maybe_unused]] std::size_t bytes) {
  const std::size_t offset = -reinterpret_cast<std::uintptr_t>(start) % huge_page_bytes;
#ifdef MADV_HUGEPAGE
  const std::size_t pages = (bytes + huge_page_bytes - 1) / huge_page_bytes;
  // A refusal only costs speed.
  madvise(static_cast<char*>(start) + offset, pages * huge_page_bytes, MADV_HUGEPAGE);
#endif
  return offset;
}

std::optional<std::string> MemoryShare::shortage(double bytes, const std::string& remedy) const {
  if (const double limit = device_memory_bytes(); limit > 0 && bytes > limit) {
    return shortage_within(bytes, limit, " on the device", remedy);
  }
  if (ranks_on_node == 1) return shortage_within(bytes, memory_limit_bytes(), "", remedy);
  return shortage_within(bytes, memory_limit_bytes(ranks_on_node),
                         concat(" to each of the node's ", ranks_on_node, " ranks"),
                         remedy + " Or use fewer ranks a node, with more threads each.");
}

void MemoryShare::require(double bytes, const std::string& key, const std::string& remedy) const {
  if (const auto complaint = shortage(bytes, remedy)) throw SettingError(key, *complaint);
}

void require_memory(double bytes, const std::string& key, const std::string& remedy) {
  if (const auto complaint = shortage_within(bytes, memory_limit_bytes(), "", remedy)) {
    throw SettingError(key, *complaint);
  }
}

}  // namespace fracwalk
