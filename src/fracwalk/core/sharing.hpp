// Ranks that all need the same arrays build a part each, and send it to the others.
#pragma once

#include <functional>
#include <vector>

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/queue.hpp"

namespace fracwalk {

/// Its calls are collective. Inside `run` a rank may throw at any time: the others learn of it at
/// their next call, and none is left waiting.
class Sharing {
 public:
  explicit Sharing(const Communicator& ranks = {}) : ranks_(ranks) {}

  [[nodiscard]] const Communicator& ranks() const { return ranks_; }

  /// If `work` throws on any rank, every rank throws the error of the first such rank. False if
  /// any rank's Queue was stopped.
  [[nodiscard]] bool run(const std::function<void()>& work) const;

  /// Returns only if no rank has failed. Within `run`, any other collective call must follow one.
  void agree() const;

  /// Into how many parts to cut so much work. Part p is rank p's. It changes no result.
  [[nodiscard]] int parts_for(double nanoseconds) const;
  [[nodiscard]] bool owns(int part) const { return part == ranks_.rank(); }

  /// Gives every rank the owner's array, or the owner's values.
  template <class T>
  void send(Array<T>& array, int part) const {
    const std::size_t count = owners_count(array.size(), part);
    if (!owns(part)) array = Queue::unfilled<T>("received", count);
    agree();
    ranks_.broadcast(array.data(), count, part);
  }

  template <class T>
  void send(std::vector<T>& values, int part) const {
    values.resize(owners_count(values.size(), part));
    agree();
    ranks_.broadcast(values.data(), values.size(), part);
  }

  /// Sets `array(i)` to `value(i)`, each of which takes about so long.
  template <class T, class Value>
  void fill(const Queue& queue, const std::string& label, const Array<T>& array, double nanoseconds,
            const Value& value) const {
    const auto count = Index(array.size());
    const int parts = parts_for(nanoseconds * double(count));
    const auto start = [&](int part) { return count * smaller(part, parts) / parts; };
    const int own = parts > 1 ? ranks_.rank() : 0;
    const Index first = start(own);
    queue.for_each(
        label, start(own + 1) - first,
        KOKKOS_LAMBDA(Index i) { array(first + i) = value(first + i); },
        1 + Index(nanoseconds / 32));
    if (parts > 1) agree();
    for (int part = 0; parts > 1 && part < parts; ++part) {
      ranks_.broadcast(array.data() + start(part), start(part + 1) - start(part), part);
    }
  }

 private:
  [[nodiscard]] std::size_t owners_count(std::size_t count, int part) const;

  Communicator ranks_;
};

}  // namespace fracwalk
