// Messages from rank to rank. They go through a communicator of their own, so that they cannot meet
// the caller's.
#pragma once

#include <cstdint>
#include <memory>
#include <type_traits>
#include <vector>

#include "fracwalk/core/communicator.hpp"

namespace fracwalk {

/// Every call but `ranks` is collective. Copies share the communicator.
class Mail {
 public:
  /// Host memory that goes to a rank, or comes from one.
  struct Parcel {
    template <class T>
    Parcel(int other, const T* values, std::size_t count)
        : rank(other), data(const_cast<T*>(values)), bytes(count * sizeof(T)) {
      static_assert(std::is_trivially_copyable_v<T>);
    }

    int rank;
    void* data;
    std::size_t bytes;
  };

  /// For this process alone.
  Mail() = default;
  /// Among those of `all` that join, in their order. Each of the others is left alone.
  explicit Mail(const Communicator& all, bool joins = true);

  [[nodiscard]] const Communicator& ranks() const { return *ranks_; }

  /// Each parcel must have its match on the other rank, which may be this one.
  void exchange(const std::vector<Parcel>& outgoing, const std::vector<Parcel>& incoming) const;

  /// Sends each rank its list, and returns the list that each has sent.
  template <class T>
  [[nodiscard]] std::vector<std::vector<T>> swap(const std::vector<std::vector<T>>& lists) const {
    std::vector<Parcel> outgoing;
    std::vector<std::uint64_t> counts;
    for (const std::vector<T>& list : lists) {
      outgoing.emplace_back(int(counts.size()), list.data(), list.size());
      counts.push_back(list.size());
    }
    std::vector<std::vector<T>> received;
    std::vector<Parcel> incoming;
    for (const std::uint64_t count : swap_counts(counts)) {
      incoming.emplace_back(int(incoming.size()), received.emplace_back(count).data(), count);
    }
    exchange(outgoing, incoming);
    return received;
  }

  /// On rank 0 every rank's values, one after another. Elsewhere nothing.
  template <class T>
  [[nodiscard]] std::vector<T> gather(const T* values, std::size_t count) const {
    const std::vector<std::size_t> start = starts(count);
    std::vector<T> whole;
    ranks().fail_together([&] { whole.resize(ranks().is_root() ? start.back() : 0); });
    exchange({{0, values, count}}, pieces_of(whole.data(), start));
    return whole;
  }

  /// The reverse. Only rank 0's `whole` is read.
  template <class T>
  [[nodiscard]] std::vector<T> scatter(const T* whole, std::size_t count) const {
    const std::vector<std::size_t> start = starts(count);
    std::vector<T> own;
    ranks().fail_together([&] { own.resize(count); });
    exchange(pieces_of(whole, start), {{0, own.data(), count}});
    return own;
  }

  /// By rank, the sum of the counts before it, and then the sum of all.
  [[nodiscard]] std::vector<std::size_t> starts(std::size_t count) const;

  /// Replaces each value by its sum over the ranks.
  void add_up(double* values, std::size_t count) const;

 private:
  [[nodiscard]] std::vector<std::uint64_t> swap_counts(std::vector<std::uint64_t> counts) const;

  template <class T>
  [[nodiscard]] std::vector<Parcel> pieces_of(const T* whole,
                                              const std::vector<std::size_t>& start) const {
    std::vector<Parcel> pieces;
    for (int rank = 0; ranks().is_root() && rank < ranks().size(); ++rank) {
      pieces.emplace_back(rank, whole + start[rank], start[rank + 1] - start[rank]);
    }
    return pieces;
  }

  std::shared_ptr<const Communicator> ranks_ = std::make_shared<const Communicator>();
};

}  // namespace fracwalk
