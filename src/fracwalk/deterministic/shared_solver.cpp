#include "fracwalk/deterministic/shared_solver.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <new>
#include <utility>

#include "fracwalk/core/text.hpp"
#include "fracwalk/deterministic/factor_guess.hpp"

namespace fracwalk {
namespace {

/// What rank 0 holds of a gathered system, before any factors.
constexpr double gathered_bytes_an_entry = 80;
/// How long the factors may take where the ranks' own solve could not be trusted.
constexpr double second_try_seconds = 100;

double heaviest_output(const Options& options, const RowLayout& layout) {
  const HostMatrix& weights = options.functionals;
  const RowRange own = layout.own();
  std::vector<double> sums(weights.rows);
  for (Ordinal row = 0; row < weights.rows; ++row) {
    for (Offset k = weights.row_start[row]; k < weights.row_start[row + 1]; ++k) {
      const bool is_own = weights.column[k] >= own.first && weights.column[k] < own.last;
      sums[row] += is_own ? std::abs(weights.value[k]) : 0;
    }
  }
  layout.mail().add_up(sums.data(), sums.size());
  const double heaviest = max_magnitude(sums);
  return options.entries.empty() && heaviest > 0 ? heaviest : std::max(heaviest, 1.0);
}

/// What a Result and a Forecast have in common.
template <class Answer>
void broadcast_verdict(const Communicator& ranks, int from, Answer& answer) {
  Strategy& strategy = answer.strategy;
  std::vector<double> numbers{answer.max_std_error,        strategy.mean_steps,
                              strategy.table_bytes,        strategy.tally_bytes,
                              double(int(answer.outcome)), double(answer.warnings.size())};
  ranks.broadcast(numbers.data(), numbers.size(), from);
  answer.max_std_error = numbers[0];
  strategy.mean_steps = numbers[1];
  strategy.table_bytes = numbers[2];
  strategy.tally_bytes = numbers[3];
  answer.outcome = Outcome(int(numbers[4]));
  answer.warnings.resize(std::size_t(numbers[5]));
  for (std::string& warning : answer.warnings) ranks.broadcast(warning, from);
  ranks.broadcast(strategy.name, from);
}

template <class Answer>
void judge_tolerance(double tolerance, Answer& answer) {
  if (answer.outcome != Outcome::done || !(tolerance > 0 && answer.max_std_error > tolerance))
    return;
  answer.outcome = Outcome::tolerance_not_reached;
  answer.warnings.push_back(concat("`tolerance` ", tolerance,
                                   " is below the deterministic solver's error of ",
                                   rounded(answer.max_std_error), ". Raise it."));
}

/// The ranks that solve call a meeting whenever they like, and the others come to each until the
/// solve is over.
class Meetings {
 public:
  Meetings(const Communicator& ranks, const Monitor& monitor) : ranks_(ranks), monitor_(monitor) {}

  /// Returns whether to stop.
  bool call(double done) { return meet(std::min(done, 1.0)) == State::stopping; }

  /// Every rank ends with this. It throws what the monitor threw on any.
  void close(bool has_solved) {
    while (meet(has_solved ? over : 0) != State::closed) {
    }
    ranks_.fail_together([&] {
      if (failure_) std::rethrow_exception(failure_);
    });
  }

 private:
  enum class State { going, stopping, closed };
  static constexpr double over = 2;

  State meet(double own_done) {
    const double done = ranks_.max(own_done);
    if (done == over) return State::closed;
    if (done > 0) done_ = done;
    bool stops = false;
    try {
      if (ranks_.is_root() && monitor_.on_progress && done_ > 0 && watch_.seconds() > shown_ + 1) {
        shown_ = watch_.seconds();
        monitor_.on_progress({done_, shown_ * (1 - done_) / done_, 0});
      }
      stops = monitor_.should_stop && monitor_.should_stop();
    } catch (...) {
      failure_ = std::current_exception();
    }
    return ranks_.any(stops || failure_) ? State::stopping : State::going;
  }

  const Communicator& ranks_;
  const Monitor& monitor_;
  Stopwatch watch_;
  double shown_ = 0;
  double done_ = 0;
  std::exception_ptr failure_;
};

/// Moves `column`, which has `count` values for each time, a time after another.
template <class Move>
void move_by_time(std::vector<double>& column, std::size_t count, std::size_t times,
                  const Move& move) {
  const std::vector<double> given = std::exchange(column, {});
  for (std::size_t time = 0; time < times; ++time) {
    const std::vector<double> moved = move(given.data() + time * count);
    column.insert(column.end(), moved.begin(), moved.end());
  }
}

std::optional<Options> dealt_options(const Options& options, const RowLayout& layout) {
  if (layout.holders() == 1) return std::nullopt;
  Options own;
  own.equation = options.equation;
  own.tolerance = options.tolerance;
  own.entries = layout.deal_entries(options.entries);
  own.functionals = layout.deal_weights(options.functionals);
  return own;
}

}  // namespace

SharedSolver::SharedSolver(const System& rows, const RowLayout& layout, const Options& options,
                           const Approach& approach)
    : rows_(rows),
      layout_(layout),
      options_(options),
      approach_(approach),
      heaviest_output_(heaviest_output(options, layout)),
      holders_(ranks(), rows.initial.size() > 0) {
  field_options_.equation = options.equation;
  field_options_.tolerance = options.tolerance / heaviest_output_;
  take_shared_rows();
  const double shared_seconds = layout.holders() > 1 ? expected_seconds() : 0;
  if (!may_factorise_within(shared_seconds)) return;
  take_whole_system();
  if (!(expected_seconds() < shared_seconds)) take_shared_rows();
}

// Ranks that solve together throw together, but for a lack of memory. That cannot wait for the
// others, which are in a call that they will never leave.
void SharedSolver::on_solvers(const std::function<void()>& work,
                              const std::function<void()>& finish) const {
  std::exception_ptr failure;
  try {
    work();
  } catch (const std::bad_alloc&) {
    if (layout_.holders() > 1 && !is_gathered_) throw;
    failure = std::current_exception();
  } catch (...) {
    failure = std::current_exception();
  }
  if (finish) finish();
  ranks().fail_together([&] {
    if (failure) std::rethrow_exception(failure);
  });
}

void SharedSolver::take_shared_rows() {
  solver_.reset();
  is_gathered_ = false;
  const bool holds = rows_.initial.size() > 0;
  HostSystem own;
  ranks().fail_together([&] {
    if (holds) own = host_copy(rows_);
  });
  on_solvers([&] {
    if (!holds) return;
    solver_ = std::make_unique<Deterministic>(std::move(own), field_options_, approach_, holders_);
  });
  note_refusal();
}

bool SharedSolver::may_factorise_within(double seconds) {
  if (layout_.holders() == 1 || is_gathered_ || !approach_.routes.factors ||
      !is_built_with(Inverse::factors)) {
    return false;
  }
  const double entries = ranks().sum(double(rows_.a.nnz()));
  const double room = memory_limit_bytes(ranks().ranks_on_node());
  if (ranks().any(ranks().is_root() && gathered_bytes_an_entry * entries > room)) return false;
  const double passes = least_direct_seconds * entries;
  if (seconds < passes) return false;
  if (!least_factor_seconds_) {
    least_factor_seconds_ = ranks().max(solver_ ? solver_->least_factor_seconds() : 0);
  }
  return passes + *least_factor_seconds_ < seconds;
}

void SharedSolver::take_whole_system() {
  solver_.reset();
  is_gathered_ = true;
  HostSystem whole = layout_.gather(rows_);
  Approach alone = approach_;
  alone.routes.multigrid = false;
  on_solvers([&] {
    if (!ranks().is_root()) return;
    solver_ = std::make_unique<Deterministic>(std::move(whole), field_options_, alone);
  });
  note_refusal();
}

void SharedSolver::note_refusal() {
  first_solver_ = int(ranks().min(solver_ ? ranks().rank() : ranks().size()));
  refusal_ = solver_ ? solver_->refusal() : std::nullopt;
  if (!ranks().any(refusal_.has_value())) return;
  std::string key = refusal_ ? refusal_->key() : "";
  std::string message = refusal_ ? refusal_->what() : "";
  ranks().broadcast(key, first_solver_);
  ranks().broadcast(message, first_solver_);
  static_cast<std::runtime_error&>(refusal_.emplace(key, "")) = std::runtime_error(message);
}

double SharedSolver::expected_seconds() {
  double seconds = 0;
  on_solvers([&] { seconds = solver_ ? solver_->expected_seconds() : 0; });
  return ranks().max(seconds);
}

Result SharedSolver::solve_field(const Monitor& monitor) {
  Result result;
  Meetings meetings(ranks(), monitor);
  const auto should_stop = [&](double done) { return meetings.call(done); };
  on_solvers([&] { result = solver_ ? solver_->solve(should_stop) : Result(); },
             [&] { meetings.close(solver_ != nullptr); });
  broadcast_verdict(ranks(), first_solver_, result);
  result.steps = std::uint64_t(result.strategy.mean_steps);
  const std::size_t own_rows = rows_.initial.size();
  for (auto* column : {&result.values, &result.std_errors}) {
    if (!is_gathered_) break;
    move_by_time(*column, result.entries, options_.equation.times.size(),
                 [&](const double* whole) { return layout_.mail().scatter(whole, own_rows); });
  }
  result.entries = own_rows;
  return result;
}

Result SharedSolver::solve(const Monitor& monitor) {
  if (refusal_) throw SettingError(*refusal_);
  const Stopwatch watch;
  Result result = solve_field(monitor);
  if (result.outcome == Outcome::untrusted && may_factorise_within(second_try_seconds)) {
    take_whole_system();
    if (expected_seconds() < second_try_seconds) {
      Result second = solve_field(monitor);
      if (second.outcome != Outcome::untrusted || second.max_std_error < result.max_std_error) {
        result = std::move(second);
      }
    }
  }
  keep_outputs(result, options_, layout_.mail());
  judge_tolerance(options_.tolerance, result);
  result.seconds.walk = watch.seconds();
  return result;
}

Forecast SharedSolver::forecast() {
  if (refusal_) throw SettingError(*refusal_);
  Forecast expected;
  on_solvers([&] {
    if (solver_) expected = solver_->forecast();
  });
  broadcast_verdict(ranks(), first_solver_, expected);
  expected.seconds = ranks().max(expected.seconds);
  expected.max_std_error *= heaviest_output_;
  judge_tolerance(options_.tolerance, expected);
  return expected;
}

DealtSolver::DealtSolver(System system, const Options& options, const Communicator& ranks,
                         const Approach& approach)
    : rows_(std::move(system)),
      layout_(RowLayout::deal(ranks, rows_)),
      dealt_options_(dealt_options(options, layout_)),
      is_full_vector_(options.full_vector()),
      solver_(rows_, layout_, dealt_options_ ? *dealt_options_ : options, approach) {}

Result DealtSolver::solve(const Monitor& monitor) {
  Result result = solver_.solve(monitor);
  const Communicator& ranks = layout_.ranks();
  if (!is_full_vector_ || ranks.size() == 1) return result;
  const auto times = std::size_t(
      ranks.max(ranks.is_root() ? double(result.values.size()) / double(result.entries) : 0));
  for (auto* column : {&result.values, &result.std_errors}) {
    move_by_time(*column, result.entries, times,
                 [&](const double* own) { return layout_.gather(own); });
    ranks.broadcast(*column);
  }
  result.entries = layout_.rows();
  result.resolutions.assign(result.values.size(), 0);
  return result;
}

}  // namespace fracwalk
