// Walking a plan's batches in rounds, shared between the ranks (docs/architecture.md, "Ranks").
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/result.hpp"
#include "fracwalk/walk/builder/walk_tables.hpp"
#include "fracwalk/walk/launch_shape.hpp"

namespace fracwalk {

/// Why a rank wants to meet the others before the goal.
struct Wishes {
  bool stop = false;
  bool save = false;
};

/// Rank r walks the batches r, r + ranks, …, at its own pace. The clock decides only where rounds
/// end, never which paths are walked. Path counts here are for one entry.
class WalkRun {
 public:
  /// Is told about how many paths all ranks have walked.
  using Attendant = std::function<Wishes(std::uint64_t)>;

  WalkRun(const Queue& queue, const WalkTables& tables, Launch launch, const Communicator& ranks,
          const GpuLaunch& gpu = {});

  /// Collective. Returns at `goal` paths, or at some whole batch before it once any rank's
  /// attendant has a wish, or any rank is far ahead. Only the last call may cut a batch short.
  Wishes walk_towards(std::uint64_t goal, double round_seconds, const Attendant& attend);

  /// Collective. The moments of all ranks.
  const std::vector<Moments>& collect();

  /// Collective. Sets `paths_a_second` from batches of the largest size, which are faster than
  /// small ones, unless they would take more than `seconds`. Their scores are thrown away.
  void time_largest_batches(double seconds);

  void restore(std::uint64_t batches, std::uint64_t steps, const std::uint64_t* sums);

  /// As of the last meeting.
  [[nodiscard]] std::uint64_t paths() const { return paths_; }
  /// As of the last `collect`.
  [[nodiscard]] const WalkCounts& counts() const { return counts_; }
  /// Of all ranks, judging by this one's last round; 0 before the first.
  [[nodiscard]] double paths_a_second() const { return own_paths_a_second_ * ranks_.size(); }
  [[nodiscard]] const Result::Seconds& seconds() const { return seconds_; }
  [[nodiscard]] const Result::Launches& launches() const { return launches_; }

 private:
  /// A rank's batches, from the number `from` on, that begin within `goal` paths.
  [[nodiscard]] BatchRange batches_of(std::uint64_t rank, std::uint64_t from,
                                      std::uint64_t goal) const;
  /// Walks the first of these batches, and returns how many.
  std::uint64_t walk_round(const BatchRange& left, double seconds);
  void record_launch(const BatchRange& batches, double seconds);
  /// Shares out what lies behind the farthest rank, so that the batches done have no gaps.
  void meet(std::uint64_t goal, double round_seconds);

  const WalkTables& tables_;
  const Communicator& ranks_;
  LaunchShape shape_;
  TallySize size_;
  std::unique_ptr<Launcher> launcher_;  ///< Null where nothing is left to sample.

  std::uint64_t paths_ = 0;
  std::uint64_t own_end_ = 0;  ///< This rank has walked its batches before this one.
  double own_paths_a_second_ = 0;
  std::uint64_t last_round_paths_ = 0;
  std::uint64_t last_threads_ = 0;
  Result::Seconds seconds_;
  Result::Launches launches_;

  /// What every rank has walked up to the last `collect`.
  std::vector<Moments> moments_;
  WalkCounts counts_;
  /// What this rank has walked since. Its moments are still with the launcher.
  WalkCounts own_counts_;
  bool is_collected_ = true;
};

}  // namespace fracwalk
