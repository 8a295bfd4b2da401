#include "fracwalk/core/sharing.hpp"

#include <algorithm>
#include <exception>

namespace fracwalk {
namespace {

/// Unwinds the ranks that have learnt of another's failure.
struct Abandoned {};

/// A smaller part is sooner built than sent.
constexpr double least_part_ns = 2e6;
/// Each part is a broadcast, so their number must not grow with the ranks.
constexpr int most_parts = 32;

}  // namespace

// A rank that fails casts its last vote at once, and it meets the next vote of each other rank.
bool Sharing::run(const std::function<void()>& work) const {
  std::exception_ptr failure;
  try {
    work();
    agree();
    return true;
  } catch (const Abandoned&) {
    failure = nullptr;
  } catch (...) {
    failure = std::current_exception();
    static_cast<void>(ranks_.any(true));
  }
  bool is_stopped = false;
  ranks_.fail_together([&] {
    try {
      if (failure) std::rethrow_exception(failure);
    } catch (const Stopped&) {
      is_stopped = true;
    }
  });
  return !ranks_.any(is_stopped);
}

void Sharing::agree() const {
  if (ranks_.any(false)) throw Abandoned{};
}

int Sharing::parts_for(double nanoseconds) const {
  // MPI need not be able to read a GPU's memory, and a GPU builds faster than a network sends.
  const int most = runs_on_host ? std::min(ranks_.size(), most_parts) : 1;
  return int(std::clamp<double>(nanoseconds / least_part_ns, 1, most));
}

std::size_t Sharing::owners_count(std::size_t count, int part) const {
  agree();
  ranks_.broadcast(&count, 1, part);
  return count;
}

}  // namespace fracwalk
