// Work that every rank does by itself, and that any of them may give up.
#pragma once

#include <functional>

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/queue.hpp"

namespace fracwalk {

/// Its calls are collective. Inside `run` a rank may throw at any time: the others learn of it at
/// their next call, and none is left waiting.
class Collective {
 public:
  explicit Collective(const Communicator& ranks = {}) : ranks_(ranks) {}

  [[nodiscard]] const Communicator& ranks() const { return ranks_; }

  /// If `work` throws on any rank, every rank throws the error of the first such rank. False if
  /// any rank's Queue was stopped.
  [[nodiscard]] bool run(const std::function<void()>& work) const;

  /// Returns only if no rank has failed. Within `run`, any other collective call must follow one.
  void agree() const;

 private:
  Communicator ranks_;
};

}  // namespace fracwalk
