#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "fracwalk/core/ranks.hpp"

namespace fracwalk {

/// The ranks that share a run. Every call but `rank` and `size` is collective.
class Communicator : public Ranks {
 public:
  using Ranks::Ranks;

  [[nodiscard]] bool any(bool value) const { return max(value ? 1 : 0) > 0; }
  [[nodiscard]] double sum(double value) const;
  /// Every rank's value, by rank.
  [[nodiscard]] std::vector<std::uint64_t> gather(std::uint64_t value) const;
  void broadcast(std::string& text, int from_rank = 0) const;

  /// Into host memory that every rank has already allocated.
  template <class T>
  void broadcast(T* data, std::size_t count, int from_rank) const {
    static_assert(std::is_trivially_copyable_v<T>);
    broadcast_bytes(data, count * sizeof(T), from_rank);
  }

  /// From rank 0. Where any rank has no room for them, every rank throws.
  template <class T>
  void broadcast(std::vector<T>& values) const {
    std::size_t count = values.size();
    broadcast(&count, 1, 0);
    fail_together([&] { values.resize(count); });
    broadcast(values.data(), count, 0);
  }

  /// Runs `work`. If it throws on any rank, every rank throws the error of the first such rank,
  /// so that none is left waiting. `work` itself must not communicate.
  void fail_together(const std::function<void()>& work) const;

 private:
  void broadcast_bytes(void* data, std::size_t size, int from_rank) const;
};

}  // namespace fracwalk
