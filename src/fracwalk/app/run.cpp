#include "fracwalk/app/run.hpp"

#include <optional>
#include <vector>

#include "fracwalk/app/deck/problem_keys.hpp"
#include "fracwalk/app/output_plan.hpp"
#include "fracwalk/app/outputs.hpp"
#include "fracwalk/app/report.hpp"
#include "fracwalk/app/restart.hpp"
#include "fracwalk/app/shared_system.hpp"
#include "fracwalk/app/signals.hpp"
#include "fracwalk/app/summary.hpp"
#include "fracwalk/core/memory.hpp"
#include "fracwalk/core/phase.hpp"
#include "fracwalk/formats/output_file.hpp"
#include "fracwalk/problem/problem.hpp"
#include "fracwalk/solver/check_options.hpp"
#include "fracwalk/solver/solve.hpp"
#include "fracwalk/solver/verify.hpp"

namespace fracwalk {
namespace {

ExitStatus status_of(Outcome outcome) {
  if (outcome == Outcome::done) return ExitStatus::done;
  return outcome == Outcome::stopped ? ExitStatus::stopped : ExitStatus::doubtful_result;
}

class Run {
 public:
  Run(const Deck& deck, const Machine& machine, const Communicator& ranks, Terminal& terminal)
      : deck_(deck), machine_(machine), ranks_(ranks), terminal_(terminal), outputs_(terminal) {}

  ExitStatus dry_run() {
    set_up();
    Forecast expected;
    expected.strategy.name = "none";
    if (has_unknowns()) expected = forecast(problem_.system, options_, ranks_);
    terminal_.warn(expected.warnings);
    show_forecast(terminal_, options_.method, expected, ranks_.max(peak_memory_bytes()));
    return status_of(expected.outcome);
  }

  ExitStatus full_run(Restart& restart) {
    set_up();
    note_signals();
    solve_timed(restart);
    on_root([&] {
      // Before the check, so that a job that runs out of time there keeps its solution.
      if (has_solution()) deliver_solution();
      if (deck_.verify) check_result();
    });
    record_.peak_bytes = spread_of(peak_memory_bytes());
    on_root([&] { finish(restart); });
    return ExitStatus(ranks_.max(int(record_.status)));
  }

 private:
  void on_root(const std::function<void()>& work) const {
    ranks_.fail_together([&] {
      if (ranks_.is_root()) work();
    });
  }

  [[nodiscard]] Spread spread_of(double value) const {
    return {ranks_.min(value), ranks_.sum(value) / ranks_.size(), ranks_.max(value)};
  }

  /// False where only Dirichlet nodes are asked for: no entries would mean the full vector.
  [[nodiscard]] bool has_unknowns() const { return !has_selection_ || !options_.entries.empty(); }

  void set_up() {
    const Phase phase("setup");
    on_root([&] {
      problem_ = build_problem(deck_.spec);
      selected_ = select_nodes(problem_.nodes, deck_.selection);
      warn_of_far_points(problem_.nodes, deck_.selection.points, "run.points", problem_.warnings);
      options_.entries = unknowns_of(problem_.nodes, selected_);
    });
    broadcast_system(ranks_, problem_.system);
    ranks_.broadcast(options_.entries);
    has_selection_ = ranks_.any(!selected_.empty());
    record_.timers.setup = spread_of(phase.seconds());
    const Matrix& a = problem_.system.a;
    record_.size = {std::size_t(problem_.nodes.count()), std::size_t(a.numRows()), a.nnz()};
    show_problem(terminal_, deck_, machine_, record_.size);
    terminal_.warn(problem_.warnings);
  }

  void solve_timed(Restart& restart) {
    const Stopwatch watch;
    Monitor monitor;
    monitor.on_progress = [&](const Progress& now) {
      terminal_.show_progress(now, watch.seconds());
    };
    monitor.on_warning = [&](const std::string& warning) { terminal_.warn(warning); };
    monitor.should_stop = signal_arrived;
    restart.attach_to(monitor);

    Result& result = record_.result;
    result.strategy.name = "none";
    if (has_unknowns()) result = solve(problem_.system, options_, ranks_, monitor);
    record_.timers.solve = spread_of(watch.seconds());
    record_.timers.tables = spread_of(result.seconds.tables);
    record_.timers.walk = spread_of(result.seconds.walk);
    record_.timers.reduce = spread_of(result.seconds.reduce);
    terminal_.warn(result.warnings);
  }

  /// An expansion that was cut short, like a walk of no paths, is no estimate at all.
  [[nodiscard]] bool has_solution() const {
    return record_.result.outcome != Outcome::stopped || record_.result.paths > 0;
  }

  void deliver_solution() {
    show_result(terminal_, options_.method, record_);
    const Phase phase("output");
    outputs_.write_solution(deck_, problem_, selected_, record_.result);
    record_.output_seconds = phase.seconds();
  }

  void check_result() {
    const Phase phase("verify");
    if (signal_arrived()) record_.result.outcome = Outcome::stopped;
    if (record_.result.outcome == Outcome::stopped) {
      record_.verification.reason = "the run was stopped.";
    } else if (!has_unknowns()) {
      record_.verification.reason = "every entry is fixed by the boundary.";
    } else {
      std::optional<SquareGrid> grid;
      if (problem_.grid) grid = {Ordinal(problem_.grid->m), problem_.grid->half_width};
      record_.verification = verify(problem_.system, options_, record_.result, grid);
    }
    record_.verify_seconds = phase.seconds();
    show_verification(terminal_, record_.verification);
  }

  [[nodiscard]] ExitStatus status(const Restart& restart) const {
    if (restart.failure() || !outputs_.failures().empty()) return ExitStatus::bad_input_or_output;
    if (record_.verification.status == Verification::Status::failed) {
      return ExitStatus::doubtful_result;
    }
    return status_of(record_.result.outcome);
  }

  void finish(const Restart& restart) {
    record_.status = status(restart);
    record_.total_seconds = since_start_.seconds();
    if (!deck_.report.empty()) {
      std::vector<std::string> warnings = terminal_.warnings();
      warnings.insert(warnings.end(), outputs_.failures().begin(), outputs_.failures().end());
      outputs_.attempt(deck_.report, [&] {
        write_file(deck_.report, report_text(deck_, machine_, record_, warnings));
      });
      record_.status = status(restart);
    }
    for (const std::string& file : outputs_.written()) terminal_.say("wrote", file);
    if (record_.status == ExitStatus::stopped) show_stop(terminal_, deck_);
  }

  const Deck& deck_;
  const Machine& machine_;
  const Communicator& ranks_;
  Terminal& terminal_;
  Stopwatch since_start_;
  Options options_ = deck_.options;
  Problem problem_;  ///< Other ranks than 0 have only its system.
  std::vector<Ordinal> selected_;
  bool has_selection_ = false;
  Outputs outputs_;
  RunRecord record_;
};

}  // namespace

ExitStatus run_deck(const Deck& deck, const CommandLine& command, const Machine& machine,
                    const Communicator& ranks, Terminal& terminal) {
  ranks.fail_together([&] {
    check_options(deck.options, has_source(deck.spec));
    if (ranks.is_root()) check_outputs(deck);
  });
  Restart restart(deck, command.resume, ranks, terminal);
  Run run(deck, machine, ranks, terminal);
  return command.dry_run ? run.dry_run() : run.full_run(restart);
}

}  // namespace fracwalk
