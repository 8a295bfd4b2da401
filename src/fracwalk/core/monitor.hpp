// Watching, stopping, saving and resuming a run.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace fracwalk {

struct Progress {
  double fraction;      ///< Of the expected work, from 0 to 1.
  double seconds_left;  ///< A forecast.
  std::uint64_t paths;  ///< Done so far, over every rank and entry.
};

/// All that a walk needs to go on. It does not depend on threads or ranks.
struct WalkState {
  /// Of the system, the equation, the entries and the seed.
  std::uint64_t fingerprint = 0;
  std::uint64_t batches = 0;
  std::uint64_t steps = 0;
  /// Three 128-bit sums a tally cell, low word first: of its batch totals, of their squares, and of
  /// their products with the batch's size. Then the walk's plan, its count of words and
  /// `plan_mark`. They stand here so that a program which stores these four members keeps them.
  std::vector<std::uint64_t> sums;

  static constexpr std::uint64_t plan_mark = 0x3230'4e41'4c50'5746;  // "FWPLAN02"

  /// False for a state of format 1.
  [[nodiscard]] bool has_plan() const { return !sums.empty() && sums.back() == plan_mark; }
};

/// Every member is optional. Set the same ones on every rank.
struct Monitor {
  /// Called on rank 0, every one to five seconds of the walk.
  std::function<void(const Progress&)> on_progress;
  /// Called on rank 0 before the walk starts, with each warning known by then.
  std::function<void(const std::string&)> on_warning;
  /// Polled on every rank, as often, and while tables are built. True on any rank stops them all.
  std::function<bool()> should_stop;
  /// Called on rank 0 every `checkpoint_seconds`, and when the walk ends or is stopped.
  std::function<void(const WalkState&)> on_checkpoint;
  double checkpoint_seconds = 300;
  /// The state to go on from, the same on every rank. Another run's state is refused with a
  /// SettingError on "run.checkpoint".
  const WalkState* resume_from = nullptr;
};

}  // namespace fracwalk
