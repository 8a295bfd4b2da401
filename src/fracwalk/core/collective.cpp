#include "fracwalk/core/collective.hpp"

#include <exception>

namespace fracwalk {
namespace {

/// Unwinds the ranks that have learnt of another's failure.
struct Abandoned {};

}  // namespace

// A rank that fails casts its last vote at once, and it meets the next vote of each other rank.
bool Collective::run(const std::function<void()>& work) const {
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

void Collective::agree() const {
  if (ranks_.any(false)) throw Abandoned{};
}

}  // namespace fracwalk
