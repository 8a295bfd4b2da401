#include "fracwalk/walk/walk_run.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <exception>

#include "fracwalk/core/ballot.hpp"
#include "fracwalk/core/phase.hpp"

namespace fracwalk {
namespace {

/// How much longer a round may be made where that is faster.
constexpr double longest_round = 16;
/// A rank that is this far ahead of the slowest lets it catch up. The run ends no later for it, and
/// a stop need not wait any longer.
constexpr double longest_lead_seconds = 5;
constexpr std::size_t rounds_kept = 256;

enum Vote { wants_to_meet, paths_to_go };

}  // namespace

WalkRun::WalkRun(const Queue& queue, const WalkTables& tables, Launch launch,
                 const Communicator& ranks)
    : tables_(tables), ranks_(ranks) {
  if (tables.kernel) {
    launcher_ = (launch == Launch::cpu ? make_cpu_launcher : make_gpu_launcher)(queue, tables);
  }
  moments_.resize(tables.layout.cells());
}

Wishes WalkRun::walk_towards(std::uint64_t goal, double round_seconds, const Attendant& attend) {
  if (!launcher_) {
    paths_ = goal;
    return {};
  }
  Ballot ballot(ranks_);
  Wishes own;
  std::exception_ptr failure;
  double own_to_go = 0;
  for (bool waits = false, leads = false;;) {
    const auto reached = [&] {
      const BatchRange left = own_batches(goal);
      return left.count > 0 ? left.schedule.paths_before(left.first) : goal;
    };
    try {
      if (!waits) walk_round(goal, round_seconds);
      const Wishes now = failure ? own : attend(reached());
      own = {own.stop || now.stop, own.save || now.save};
    } catch (...) {
      failure = std::current_exception();
    }
    if (!ballot.is_open()) {
      own_to_go = double(goal - reached());
      ballot.cast({own.stop || own.save || failure ? 1.0 : 0.0, own_to_go});
    }
    const bool is_idle = reached() == goal || own.stop || failure;
    waits = is_idle || leads;
    if (!ballot.count(waits)) continue;

    const std::vector<double> votes = ballot.largest();
    if (votes[wants_to_meet] > 0 || votes[paths_to_go] == 0) {
      ranks_.fail_together([&] {
        if (failure) std::rethrow_exception(failure);
      });
      meet(goal, round_seconds);
      return {ranks_.any(own.stop), ranks_.any(own.save)};
    }
    leads = votes[paths_to_go] - own_to_go > longest_lead_seconds * paths_a_second();
    waits = is_idle || leads;
  }
}

BatchRange WalkRun::own_batches(std::uint64_t goal) const {
  const BatchSchedule& schedule = tables_.plan.schedule;
  const auto ranks = std::uint64_t(ranks_.size());
  const std::uint64_t end = std::max(own_end_, schedule.batches_for(goal));
  return BatchRange{schedule, own_end_, 1, end - own_end_, goal}.hand(
      (ranks_.rank() + ranks - own_end_ % ranks) % ranks, ranks);
}

void WalkRun::walk_round(std::uint64_t goal, double seconds) {
  BatchRange batches = own_batches(goal);
  if (batches.count == 0) return;
  const Phase phase("walk");
  // A short round says little of the speed, so rounds grow by steps.
  const double timely = own_paths_a_second_ * seconds;
  const double cautious = 16 * double(last_round_paths_);
  batches.count = launcher_->round_size(batches, std::min(timely, cautious),
                                        std::min(longest_round * timely, cautious));
  own_counts_ += launcher_->walk(batches);

  own_end_ = batches[batches.count - 1].number + 1;
  last_round_paths_ = batches.paths();
  own_paths_a_second_ = double(last_round_paths_) / std::max(1e-6, phase.seconds());
  seconds_.walk += phase.seconds();

  record_launch(batches, phase.seconds());
}

void WalkRun::record_launch(const BatchRange& batches, double seconds) {
  const std::uint64_t threads = launcher_->threads_for(batches);
  launches_.least_threads =
      launches_.count++ == 0 ? threads : std::min(launches_.least_threads, last_threads_);
  launches_.most_threads = std::max(launches_.most_threads, threads);
  last_threads_ = threads;

  auto& rounds = launches_.last_rounds;
  if (batches.schedule.size_of(batches.first) < batches.schedule.largest()) rounds.clear();
  if (rounds.size() == rounds_kept) rounds.erase(rounds.begin());
  rounds.emplace_back(last_round_paths_, seconds);
}

void WalkRun::meet(std::uint64_t goal, double round_seconds) {
  const auto farthest = std::uint64_t(ranks_.max(double(own_end_)));
  paths_ = std::min(goal, tables_.plan.schedule.paths_before(farthest));
  ranks_.fail_together([&] {
    while (own_batches(paths_).count > 0) walk_round(paths_, round_seconds);
  });
  own_end_ = farthest;
  is_collected_ = false;
}

void WalkRun::time_largest_batches(double seconds) {
  if (!launcher_) return;
  collect();
  const BatchSchedule& schedule = tables_.plan.schedule;
  BatchRange batches{schedule, schedule.batches_within(max_paths / 2), 1, 1 << 20, max_paths};
  batches.count = launcher_->round_size(batches, 0, own_paths_a_second_ * seconds / 4);
  const std::uint64_t paths = batches.paths();
  if (paths <= last_round_paths_ || double(paths) > own_paths_a_second_ * seconds) return;
  const Stopwatch watch;
  launcher_->walk(batches);
  own_paths_a_second_ = double(paths) / std::max(1e-6, watch.seconds());
  std::vector<Moments> unwanted(moments_.size());
  launcher_->drain_into(unwanted);
}

const std::vector<Moments>& WalkRun::collect() {
  if (is_collected_) return moments_;
  const Phase phase("reduce");
  // Only one rank carries the earlier total into the sum.
  if (!ranks_.is_root()) std::fill(moments_.begin(), moments_.end(), Moments{});
  launcher_->drain_into(moments_);
  ranks_.sum_in_place(&moments_.front().sum,
                      moments_.size() * (sizeof(Moments) / sizeof(WideInteger)));

  std::array<WideInteger, 3> counts{
      {{own_counts_.steps, 0}, {own_counts_.look_ups, 0}, {own_counts_.faults, 0}}};
  ranks_.sum_in_place(counts.data(), counts.size());
  counts_ += {counts[0].low, counts[1].low, counts[2].low};
  own_counts_ = {};
  is_collected_ = true;
  seconds_.reduce += phase.seconds();
  return moments_;
}

void WalkRun::restore(std::uint64_t batches, std::uint64_t steps, const std::uint64_t* sums) {
  own_end_ = batches;
  paths_ = tables_.plan.schedule.paths_before(batches);
  counts_.steps = steps;
  std::memcpy(static_cast<void*>(moments_.data()), sums, moments_.size() * sizeof(Moments));
}

}  // namespace fracwalk
