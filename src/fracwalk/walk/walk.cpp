#include "fracwalk/walk/walk.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "fracwalk/core/phase.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/walk/choose/choose_plan.hpp"
#include "fracwalk/walk/choose/workload.hpp"
#include "fracwalk/walk/launch_shape.hpp"
#include "fracwalk/walk/saved/saved_state.hpp"
#include "fracwalk/walk/statistics.hpp"
#include "fracwalk/walk/stop_rule.hpp"
#include "fracwalk/walk/trust.hpp"
#include "fracwalk/walk/walk_run.hpp"

namespace fracwalk {
namespace {

constexpr double seconds_a_round = 0.25;
constexpr double progress_seconds = 1;
constexpr double pilot_seconds = 0.5;
/// The matrix, its transpose, P and its table; and the vectors and classes.
constexpr double bytes_an_entry = 48;
constexpr double bytes_a_node = 150;
constexpr std::uint64_t too_few_batches = 30;

/// Asks the monitor at most once in the time of a round.
std::function<bool()> stop_poll(const Monitor& monitor) {
  if (!monitor.should_stop) return {};
  return [&monitor, last = std::make_shared<Stopwatch>()] {
    if (last->seconds() < seconds_a_round) return false;
    *last = {};
    return monitor.should_stop();
  };
}

/// One solve, from the problem to the result. Path counts are for one entry.
class Solver {
 public:
  Solver(const ExecutionSpace& space, const System& system, const Options& options,
         const Communicator& ranks, const Monitor& monitor)
      : options_(options), ranks_(ranks), monitor_(monitor) {
    const Phase phase("tables");
    const MemoryShare memory{ranks.ranks_on_node()};
    ranks.fail_together([&] {
      try {
        set_up(Queue(space, stop_poll(monitor), memory), system);
      } catch (const Stopped&) {
        is_stopped_ = true;
      }
    });
    is_stopped_ = ranks.any(is_stopped_);
    result_.entries = options.entries.empty() ? system.initial.size() : options.entries.size();
    result_.seconds.tables = phase.seconds();
    if (is_stopped_) return;
    goal_ = options.tolerance > 0 ? useful_paths() : options.paths;
    result_.resumed_paths = in_all(run_->paths());
  }

  Result solve() && {
    if (is_stopped_) return nothing_yet();
    if (tables_.growth.is_hopeless(goal_) && monitor_.on_warning && ranks_.is_root()) {
      monitor_.on_warning(explain_sign_problem(tables_, options_, goal_));
    }
    // A saved state holds whole batches only, so that a longer run can go on from it.
    const BatchSchedule& schedule = tables_.plan.schedule;
    walk_until(monitor_.on_checkpoint ? schedule.paths_before(schedule.batches_within(goal_))
                                      : goal_);
    if (monitor_.on_checkpoint) save();
    walk_until(goal_);
    conclude();
    return std::move(result_);
  }

  Forecast forecast() && {
    const Stopwatch pilot;
    run_->walk_towards(goal_, seconds_a_round,
                       [&](std::uint64_t) { return Wishes{pilot.seconds() > pilot_seconds}; });
    update_estimate();
    const bool is_capped = options_.tolerance > 0 && needed_ > double(goal_);
    const double wanted = std::max(needed_, double(next_test(tables_, 0)));
    const auto paths =
        options_.tolerance > 0 && wanted < double(goal_) ? std::uint64_t(wanted) : goal_;
    if (paths > 100 * std::uint64_t{tables_.plan.schedule.largest()})
      run_->time_largest_batches(8 * pilot_seconds);
    const double seconds =
        ranks_.max(result_.seconds.tables + run_->seconds().reduce + seconds_for(double(paths)));
    const double error = result_.max_std_error * std::sqrt(double(run_->paths()) / double(paths));
    judge(paths, is_capped);
    return {result_.strategy, in_all(paths), seconds, error, result_.outcome, result_.warnings};
  }

 private:
  void set_up(const Queue& queue, const System& system) {
    queue.memory().require(
        bytes_an_entry * double(system.a.nnz()) + bytes_a_node * system.a.numRows(), "problem",
        "Use a smaller problem.");
    const WalkState* saved = monitor_.resume_from;
    if (monitor_.on_checkpoint || saved != nullptr) {
      fingerprint_ = problem_fingerprint(system, options_);
    }
    problem_ = make_walk_problem(queue, system, options_);
    {
      Workbench bench(problem_, options_);
      const Plan plan = saved != nullptr ? plan_of_state(*saved, fingerprint_, bench, options_)
                                         : choose_plan(bench, options_);
      tables_ = build_tables(bench, plan, options_);
    }
    problem_.a = {};
    run_.emplace(queue, tables_, chosen_launch(options_), ranks_);
    if (saved != nullptr) run_->restore(saved->batches, saved->steps, saved->sums.data());
  }

  /// A stop before the tables are built leaves no paths, and any checkpoint as it is.
  Result nothing_yet() {
    for (auto* column : {&result_.values, &result_.std_errors, &result_.resolutions}) {
      column->resize(result_.entries * options_.equation.times.size());
    }
    result_.outcome = Outcome::stopped;
    result_.strategy.name = "none";
    return std::move(result_);
  }

  /// No tolerance is reached at a hopeless count. Where all are, a short run shows what comes out.
  [[nodiscard]] std::uint64_t useful_paths() const {
    const std::uint64_t trusted = tables_.growth.paths_trusted(options_.paths);
    return trusted > 0 ? trusted : std::min(options_.paths, std::uint64_t(nominal_paths));
  }

  [[nodiscard]] std::uint64_t in_all(std::uint64_t paths) const {
    return paths * tables_.layout.walks_a_path;
  }

  [[nodiscard]] double seconds_for(double paths) const {
    return run_->paths_a_second() > 0 ? paths / run_->paths_a_second() : 0;
  }

  void walk_until(std::uint64_t paths) {
    while (!is_stopped_ && !meets_tolerance() && run_->paths() < paths) {
      const std::uint64_t test =
          options_.tolerance > 0 ? next_test(tables_, run_->paths() + 1) : paths;
      const Wishes wishes = run_->walk_towards(
          std::min(paths, test), std::min(seconds_a_round, monitor_.checkpoint_seconds),
          [&](std::uint64_t done) { return attend_monitor(done); });
      if (run_->paths() == paths) return;
      is_stopped_ = wishes.stop;
      if (wishes.save && !is_stopped_) save();
    }
  }

  /// Tests only at the counts that the stop rule fixes.
  bool meets_tolerance() {
    if (options_.tolerance <= 0 || next_test(tables_, run_->paths()) != run_->paths()) return false;
    update_estimate();
    return needed_ <= double(run_->paths());
  }

  void update_estimate() {
    if (std::exchange(estimated_paths_, run_->paths()) == run_->paths()) return;
    estimate(problem_, tables_, run_->collect(), run_->paths(), result_);
    if (options_.tolerance > 0)
      needed_ = paths_for_tolerance(tables_, result_, run_->paths(), options_.tolerance);
  }

  Wishes attend_monitor(std::uint64_t paths) {
    if (monitor_.on_progress && ranks_.is_root() && since_progress_.seconds() > progress_seconds) {
      const auto done = double(paths);
      const double expected =
          needed_ > 0 ? std::clamp(needed_, done, double(goal_)) : double(goal_);
      monitor_.on_progress({done / expected, seconds_for(expected - done), in_all(paths)});
      since_progress_ = {};
    }
    return {monitor_.should_stop && monitor_.should_stop(),
            monitor_.on_checkpoint && since_save_.seconds() >= monitor_.checkpoint_seconds};
  }

  void save() {
    const std::vector<Moments>& moments = run_->collect();
    // A state does not record faults, so a run resumed from one would look sound.
    ranks_.fail_together([&] {
      if (!ranks_.is_root() || run_->counts().faults > 0) return;
      const Plan& plan = tables_.plan;
      monitor_.on_checkpoint(make_state(fingerprint_, options_.seed, plan,
                                        plan.schedule.batches_within(run_->paths()),
                                        run_->counts().steps, moments));
    });
    since_save_ = {};
  }

  void conclude() {
    const std::uint64_t paths = run_->paths();
    update_estimate();
    judge(paths, needed_ > double(paths));
    if (is_stopped_) result_.outcome = Outcome::stopped;
    if (paths > goal_) {
      result_.warnings.push_back(concat("The saved state already holds ", paths,
                                        " paths, more than run.paths. The result uses them all."));
    }
    result_.paths = in_all(paths);
    result_.steps = run_->counts().steps;
    result_.look_ups = run_->counts().look_ups;
    result_.launches = run_->launches();
    result_.seconds.walk = run_->seconds().walk;
    result_.seconds.reduce = run_->seconds().reduce;
  }

  /// Sets the strategy, outcome and warnings of a run of `paths` paths.
  void judge(std::uint64_t paths, bool misses_tolerance) {
    result_.strategy = tables_.strategy;
    result_.strategy.tally_bytes = run_->tally_bytes();
    result_.strategy.variance_growth = tables_.growth.at(paths);
    if (tables_.growth.is_hopeless(paths)) {
      result_.outcome = Outcome::untrusted;
      result_.warnings.push_back(explain_sign_problem(tables_, options_, paths));
    } else if (run_->counts().faults > 0 || has_overflowed(run_->collect())) {
      result_.outcome = Outcome::untrusted;
      result_.warnings.push_back(explain_fault());
    } else if (misses_tolerance && !is_stopped_) {
      result_.outcome = Outcome::tolerance_not_reached;
      result_.warnings.push_back(concat(
          "run.tolerance ", options_.tolerance, " needs about ", rounded(needed_), " paths, but ",
          goal_ < options_.paths
              ? concat("more than ", goal_,
                       " would have a sign problem. Raise it, or use run.method: deterministic.")
              : concat("run.paths allows ", goal_, ". Raise one of them.")));
    }
    if (const std::uint64_t enough = tables_.plan.schedule.paths_before(too_few_batches);
        paths < enough && tables_.kernel) {
      result_.warnings.push_back(
          concat("With fewer than ", enough, " paths the standard errors are rough."));
    }
  }

  const Options& options_;
  const Communicator& ranks_;
  const Monitor& monitor_;
  WalkProblem problem_;
  WalkTables tables_;
  std::optional<WalkRun> run_;
  std::uint64_t fingerprint_ = 0;

  std::uint64_t goal_ = 0;
  std::uint64_t estimated_paths_ = 0;  ///< The count that `result_` and `needed_` are for.
  double needed_ = 0;                  ///< For the tolerance; 0 without one.
  bool is_stopped_ = false;
  Stopwatch since_progress_;
  Stopwatch since_save_;
  Result result_;
};

}  // namespace

Result solve_by_walk(const ExecutionSpace& space, const System& system, const Options& options,
                     const Communicator& ranks, const Monitor& monitor) {
  return Solver(space, system, options, ranks, monitor).solve();
}

Forecast forecast_walk(const ExecutionSpace& space, const System& system, const Options& options,
                       const Communicator& ranks) {
  const Monitor nobody;
  return Solver(space, system, options, ranks, nobody).forecast();
}

}  // namespace fracwalk
