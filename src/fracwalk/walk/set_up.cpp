#include "fracwalk/walk/set_up.hpp"

#include <algorithm>
#include <utility>

#include "fracwalk/core/option_error.hpp"
#include "fracwalk/core/phase.hpp"
#include "fracwalk/core/prices.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/walk/builder/own_rows.hpp"
#include "fracwalk/walk/choose/choose_direction.hpp"
#include "fracwalk/walk/choose/choose_exact_steps.hpp"
#include "fracwalk/walk/choose/choose_plan.hpp"
#include "fracwalk/walk/gate.hpp"
#include "fracwalk/walk/launch_shape.hpp"
#include "fracwalk/walk/model/jump_process.hpp"
#include "fracwalk/walk/saved/fingerprint.hpp"
#include "fracwalk/walk/saved/saved_state.hpp"
#include "fracwalk/walk/tables/fixed_powers.hpp"

namespace fracwalk {
namespace {

/// Scores all along a path often do far better than their model, so a first estimate hopes for it.
constexpr double hoped_variance = 0.1;

/// Runs `work` as a stage with a timer of its own.
template <class Work>
auto timed(const char* stage, double& seconds, const Work& work) {
  const Phase phase(stage);
  auto made = work();
  seconds += phase.seconds();
  return made;
}

std::vector<float> scores_a_stay(const Queue& queue, const WalkProblem& problem, const Plan& plan) {
  const MatrixRows rows(problem.a);
  const double score_rate = plan.rate / plan.score_gap;
  if (!problem.full_vector() || plan.estimator == Estimator::endpoint ||
      problem.rows.slowest >= score_rate) {
    return {};
  }
  return to_host(queue.array_of<float>(
      "stays", problem.nodes(), KOKKOS_LAMBDA(Index node) {
        return float(score_rate / larger(1e-30 * score_rate, -rows.diagonal(node)));
      }));
}

Plan with_fixed(Plan plan, const FixedPlan& fixed) {
  plan.schedule = BatchSchedule(std::ilogb(fixed.batch_paths));
  if (plan.walk != WalkKind::leap) return plan;
  plan.powers = powers_of(fixed);
  plan.is_fixed = true;
  plan.is_renumbered = fixed.renumbers;
  plan.is_sorted = fixed.sorts_paths;
  return plan;
}

/// The leaps of a choice, and how they let weights grow.
struct Built {
  Choice choice;
  Leaps leaps;
  std::optional<PathLaw> law = {};
  VarianceGrowth growth = {};

  /// For a run long enough that a sign problem is worth a fight.
  [[nodiscard]] double growth_over(const TallyLayout& layout) const {
    return growth.at(
        std::uint64_t(std::max(choice.cost.paths / layout.walks_a_path, nominal_paths)));
  }
};

/// Takes the stages in turn. Each returns whether to go on.
class SetUp {
 public:
  SetUp(const Queue& queue, const Collective& collective, const GoOn& go_on, WalkSetUp& walk)
      : queue_(queue), gate_(collective, go_on), walk_(walk) {}

  bool pose(const System& system, const RowSummary& rows, const Monitor& monitor) {
    mass_ = system.mass;
    const auto entries = double(system.a.nnz());
    const double nodes = system.a.numRows();
    const auto integrals = double(system.timed_sources.size() * options_.equation.times.size());
    // Paths that go forward may need the transpose.
    uses_ = {{price::bytes_an_entry * entries * (options_.full_vector() ? 2 : 1) +
                  price::bytes_a_node * nodes,
              "", "Use a smaller problem."}};
    if (!gate_.admits(price::least_set_up + price::surveyed_entry * entries +
                          price::surveyed_node * nodes + price::source_integral * integrals,
                      0, uses_)) {
      return false;
    }
    if (const auto refusal = lack_of_rate(system.a, rows)) return gate_.refuse(refusal);
    return timed("survey", walk_.seconds.survey, [&] {
      orient(system, rows, monitor);
      shapes_ = whole_shapes(queue_, problem_);
      starts_ = start_chances(queue_, problem_, shapes_);
      return true;
    });
  }

  bool choose_walk() {
    if (saved_) return saved_->walk == WalkKind::leap ? set_up_leaps() : set_up_jumps(saved_->walk);
    if (problem_.is_classic) return set_up_jumps(WalkKind::classic);
    if (is_fixed() && !problem_.orders.empty()) {
      return refuse("plan",
                    "fixes leaps, which an order that varies does not allow. Leave it out.");
    }
    if (!problem_.orders.empty()) return set_up_jumps(WalkKind::renewal);

    const bool has_order = options_.equation.derivative.empty();
    const bool may_clock = has_order && options_.equation.beta == 1 && options_.stride == 0 &&
                           !is_fixed() && options_.estimator != Estimator::every_step;
    const double rate = least_rate(problem_);
    const double steps = mean_steps(problem_, rate);
    const double weights = weight_count(problem_, rate);
    if (!(weights <= max_expansion_terms)) {
      if (may_clock) return set_up_jumps(WalkKind::clock);
      return refuse("times",
                    concat("makes a path about ", rounded(steps),
                           " steps long, too many to tabulate. Shorten the time, or use ",
                           has_order ? "beta: 1 and leave out `estimator`, `plan` and `stride`."
                                     : "`method: deterministic`."));
    }
    // Where enough steps of P could stay in place, the clock walk may be over before the other has
    // its q_n, or beat the longest leaps.
    if (may_clock && steps > 10 && 8 * problem_.rows.slowest < rate) {
      clock_path_ns_ =
          jumping(WalkKind::clock).cost.path_ns * jumps_->growth.at(std::uint64_t(nominal_paths));
      const double weights_ns = price::step_weight * weights * double(problem_.times.size());
      if (clock_path_ns_ < weights_ns / nominal_paths + steps / 1000) {
        return set_up_jumps(WalkKind::clock);
      }
    }
    return set_up_leaps();
  }

 private:
  /// Sets the options and the problem. A saved state keeps the way that its paths went.
  void orient(const System& system, const RowSummary& rows, const Monitor& monitor) {
    const WalkState* state = monitor.resume_from;
    const auto go_from_every_node = [&] {
      walk_.options = from_every_node(options_, system.a.numRows());
    };
    if (options_.full_vector() && system.orders.size() > 0) go_from_every_node();
    if (state != nullptr) {
      std::vector<std::uint64_t> known = problem_fingerprints(system, options_);
      if (options_.full_vector() && state->has_plan() &&
          !is_state_of(*state, known, options_.seed)) {
        go_from_every_node();
        known = problem_fingerprints(system, options_);
      }
      walk_.fingerprint = known.front();
      walk_.problem = make_walk_problem(queue_, system, rows, options_);
      saved_ = plan_of_state(*state, known, problem_, options_);
      if (saved_->is_forward) walk_.problem = turned_forward(queue_, problem_, system.mass);
      return;
    }

    walk_.problem = make_walk_problem(queue_, system, rows, options_);
    if (is_fixed()) {
      if (problem_.full_vector()) walk_.problem = turned_forward(queue_, problem_, system.mass);
    } else if (!problem_.full_vector()) {
      walk_.problem = in_better_direction(queue_, problem_, system.mass, options_);
    } else {
      walk_.problem = turned_forward(queue_, problem_, system.mass);
      if (is_better_from_every_node(queue_, problem_, options_)) {
        go_from_every_node();
        walk_.problem = make_walk_problem(queue_, system, rows, options_);
      }
    }
    if (monitor.on_checkpoint) walk_.fingerprint = problem_fingerprints(system, options_).front();
  }

  [[nodiscard]] bool is_fixed() const { return options_.plan.batch_paths > 0; }

  bool refuse(const std::string& option, const std::string& complaint) {
    return gate_.refuse(std::make_exception_ptr(option_error(option, complaint)));
  }

  [[nodiscard]] Plan draft(WalkKind walk) const {
    if (saved_) return *saved_;
    Plan plan;
    plan.walk = walk;
    plan.is_forward = problem_.is_forward;
    if (is_fixed()) return with_fixed(plan, options_.plan);
    if (walk == WalkKind::leap && options_.estimator != Estimator::endpoint) {
      plan.estimator = Estimator::every_step;
    }
    return plan;
  }

  bool admits(const Choice& choice) {
    const WalkCost& cost = choice.cost;
    std::vector<MemoryUse> uses = uses_;
    const bool has_powers = choice.plan.powers.size() > 1;
    uses.push_back(options_.storage == Storage::dense
                       ? MemoryUse{cost.table_bytes, "storage", "Use sparse storage."}
                   : has_powers ? MemoryUse{cost.table_bytes, "table_megabytes", "Lower it."}
                                : MemoryUse{cost.table_bytes, "", "Use a smaller problem."});
    const double copied = choice.plan.is_renumbered ? double(problem_.a.nnz()) : 0;
    uses.push_back({price::bytes_an_entry * copied + scratch_bytes(queue_, problem_.a), "",
                    "Use a smaller problem."});
    uses.push_back({tally_bytes(queue_, choice.plan, problem_.layout(), chosen_launch(options_)),
                    problem_.times.size() > 1 ? "times" : "",
                    "Ask for fewer times or for some `entries` only, or use fewer threads."});
    const double paths = choice.load.needed_at_endpoint * cost.variance *
                         (choice.load.scores_once ? 1 : hoped_variance);
    return gate_.admits(cost.build_ns, saved_ ? 0 : paths * cost.path_ns, uses);
  }

  Choice jumping(WalkKind walk) {
    if (!jumps_) {
      jumps_ = timed("survey", walk_.seconds.survey,
                     [&] { return survey_jumps(queue_, problem_, starts_); });
    }
    Plan plan = draft(walk);
    Choice choice = choose_jumps(problem_, *jumps_, plan, options_);
    if (saved_ || is_fixed()) choice.plan.schedule = plan.schedule;
    return choice;
  }

  bool set_up_jumps(WalkKind walk) {
    const Choice choice = jumping(walk);
    if (jumps_->mean_jumps > max_mean_steps) {
      return refuse("times", concat("makes a path about ", rounded(jumps_->mean_jumps),
                                    " steps long, and the limit is ", max_mean_steps,
                                    ". Use `method: deterministic`, shorten the time, or check the "
                                    "matrix's units."));
    }
    if (!admits(choice)) return false;
    const Sampled sampled = sampled_of(problem_, shapes_, starts_, options_.seed);
    walk_.tables =
        jump_tables(queue_, problem_, sampled, choice.plan, jumps_->mean_jumps, options_.storage);
    return finish(sampled, choice.cost, jumps_->law, jumps_->growth);
  }

  bool set_up_leaps() {
    Plan plan = draft(WalkKind::leap);
    if ((saved_ || is_fixed()) && plan.rate == 0) plan.rate = least_rate(problem_);
    const double weights = weight_count(problem_, std::max(plan.rate, least_rate(problem_)));
    double lags = 0;
    for (const Term& term : problem_.terms) lags += double(term.lags.size());
    uses_.push_back(
        {price::bytes_a_step_weight * weights * double(problem_.times.size() * shapes_.size()),
         "times", "Ask for fewer or shorter times."});
    if (plan.estimator == Estimator::every_step) {
      const double copied = std::min(double(problem_.a.nnz()), most_exact_entries);
      uses_.push_back({price::bytes_an_entry * copied, "estimator", "Use `estimator: endpoint`."});
    }
    if (!gate_.admits(price::step_weight * weights * lags, 0, uses_)) return false;

    const LeapSurvey survey = timed("survey", walk_.seconds.survey, [&] {
      // The exact steps follow a vector as it spreads.
      if (plan.estimator == Estimator::every_step && problem_.has_zeros) {
        find_incoming(queue_, mass_, walk_.problem);
      }
      return survey_leaps(queue_, problem_, shapes_, starts_, plan, options_);
    });
    if (saved_ && plan.units.empty()) {
      plan.units = leap_tables(queue_, sampled_of(problem_, shapes_, starts_, 0), survey.series,
                               plan, {}, {})
                       .plan.units;
    }
    Choice choice = timed("plan", walk_.seconds.plan, [&] {
      return choose_leaps(queue_, problem_, survey, shapes_, plan, options_);
    });
    if (clock_path_ns_ < choice.cost.merit()) return set_up_jumps(WalkKind::clock);
    if (!admits(choice)) return false;
    const std::vector<std::uint32_t>& exact_steps = choice.plan.exact_steps;
    if (problem_.is_forward && *std::max_element(exact_steps.begin(), exact_steps.end()) > 0) {
      starts_ = start_chances(queue_, problem_, choice.exact.shapes);
    }
    return build(survey, std::move(choice),
                 /*is_free=*/plan.powers.empty() && options_.stride == 0);
  }

  bool build(const LeapSurvey& survey, Choice choice, bool is_free) {
    StepRows p = survey.series.p;
    Numbering numbering;
    Matrix ordered;
    const PacedClasses no_classes;
    if (choice.plan.is_renumbered) {
      numbering = local_numbering(queue_, problem_.a, typical_starts(starts_, 1).front());
      ordered = renumbered(queue_, problem_.a, numbering.place, numbering.node);
      p.a = MatrixRows(ordered);
    }
    const double byte_limit = 1e6 * options_.table_megabytes;
    const auto built_for = [&](Choice own, const Leaps& earlier) {
      Leaps leaps = build_leaps(queue_, p, own.plan.is_renumbered ? no_classes : survey.classes,
                                own.plan, byte_limit, earlier);
      Built built{std::move(own), std::move(leaps)};
      built.law = law_of_leaps(queue_, survey.series, built.choice.plan, built.leaps);
      built.growth = predict_growth(queue_, problem_, built.law, starts_, numbering);
      return built;
    };

    Built best = built_for(std::move(choice), {});
    if ((options_.stride > 0 || is_fixed()) &&
        best.leaps.powers.size() < best.choice.plan.powers.size()) {
      return refuse(is_fixed() ? "plan" : "stride",
                    concat("needs more than ", readable_bytes(byte_limit),
                           " of tables. Lower it, or raise `table_megabytes`."));
    }
    // The floor is raised while that would save its cost if it ended all growth of the variance.
    // The mild growth of a short walk is in its few long paths, and hardly shows in the errors.
    const TallyLayout layout = problem_.layout();
    const double tolerated = floor_of(best.choice.plan.powers) == 0 ? harmless_growth : 1.5;
    const auto burden = [&](const Built& built) {
      return built.growth_over(layout) * built.choice.cost.path_ns * built.choice.cost.variance;
    };
    for (Built last = best; is_free && best.growth_over(layout) > tolerated;) {
      std::optional<Choice> higher = timed("plan", walk_.seconds.plan, [&] {
        return against_signs(queue_, problem_, survey, last.choice, best.choice.cost,
                             best.growth_over(layout), options_);
      });
      if (!higher) break;
      if (!admits(*higher)) return false;
      last = built_for(std::move(*higher), last.leaps);
      if (burden(last) < burden(best)) best = last;
    }
    if (clock_path_ns_ < best.choice.cost.merit() * best.growth_over(layout)) {
      return set_up_jumps(WalkKind::clock);
    }

    const Sampled sampled = sampled_of(problem_, best.choice.exact.shapes, starts_, options_.seed);
    walk_.exact = std::move(best.choice.exact.values);
    walk_.tables =
        leap_tables(queue_, sampled, survey.series, best.choice.plan, best.leaps, numbering);
    walk_.scores_a_stay = scores_a_stay(queue_, problem_, walk_.tables.plan);
    return finish(sampled, best.choice.cost, best.law, best.growth);
  }

  bool finish(const Sampled& sampled, const WalkCost& cost, const std::optional<PathLaw>& law,
              const VarianceGrowth& growth) {
    walk_.cost = cost;
    walk_.bytes = gate_.bytes();
    if (walk_.tables.kernel) {
      walk_.growth = growth;
      if (law) walk_.heavy_paths = {queue_, sampled, *law, walk_.tables.numbering};
    }
    if (problem_.full_vector()) walk_.mass = to_host(problem_.mass);
    walk_.problem.a = walk_.problem.incoming = {};
    return true;
  }

  const Queue& queue_;
  Gate gate_;
  WalkSetUp& walk_;
  const Options& options_ = walk_.options;
  const WalkProblem& problem_ = walk_.problem;
  Vector mass_;  ///< The system's.
  std::optional<Plan> saved_;
  std::vector<TermShape> shapes_;
  HostMatrix starts_;
  std::vector<MemoryUse> uses_;  ///< Beside the tables and the tally.
  std::optional<JumpSurvey> jumps_;
  double clock_path_ns_ = HUGE_VAL;  ///< Times its variance.
};

}  // namespace

std::optional<WalkSetUp> set_up_walk(const Queue& queue, const Collective& collective,
                                     const System& system, const RowSummary& rows,
                                     const Options& options, const Monitor& monitor,
                                     const GoOn& go_on) {
  WalkSetUp walk;
  walk.options = options;
  SetUp stages(queue, collective, go_on, walk);
  if (!stages.pose(system, rows, monitor) || !stages.choose_walk()) return std::nullopt;
  return walk;
}

}  // namespace fracwalk
