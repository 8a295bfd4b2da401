#include "fracwalk/walk/saved/saved_state.hpp"

#include <cmath>
#include <cstring>
#include <optional>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/hash.hpp"
#include "fracwalk/walk/saved/format_1.hpp"
#include "fracwalk/walk/saved/plan_words.hpp"

namespace fracwalk {
namespace {

constexpr std::size_t words_a_cell = sizeof(Moments) / sizeof(std::uint64_t);

/// Options that only led to the plan may have changed. Those that fix a part of it may not.
bool agrees(const Plan& plan, const Options& options) {
  if ((plan.walk == WalkKind::classic) != (options.method == Method::classic)) return false;
  if (options.estimator != Estimator::automatic && options.estimator != plan.estimator)
    return false;
  if (plan.walk == WalkKind::clock) return options.stride == 0 && options.equation.beta == 1;
  if (plan.walk != WalkKind::stride || options.stride == 0) return true;
  return plan.rungs.back().steps == std::uint32_t(options.stride);
}

bool fits(const Plan& plan, const WalkProblem& problem) {
  if (plan.units.size() != problem.times.size()) return false;
  if (plan.walk != WalkKind::classic &&
      (plan.walk == WalkKind::renewal) == problem.orders.empty()) {
    return false;
  }
  return plan.walk != WalkKind::stride || (plan.exact_steps.size() == problem.terms.size() &&
                                           weight_count(problem, plan.rate) <= max_expansion_terms);
}

}  // namespace

bool is_state_of(const WalkState& state, std::uint64_t problem, std::uint64_t seed) {
  return state.has_plan() && state.fingerprint == Hash().add(problem).add(seed).value();
}

WalkState make_state(std::uint64_t problem, std::uint64_t seed, const Plan& plan,
                     std::uint64_t batches, std::uint64_t steps,
                     const std::vector<Moments>& moments) {
  const std::vector<std::uint64_t> words = words_of(plan);
  WalkState state{Hash().add(problem).add(seed).value(), batches, steps, {}};
  state.sums.reserve(moments.size() * words_a_cell + words.size() + 2);
  state.sums.resize(moments.size() * words_a_cell);
  std::memcpy(state.sums.data(), moments.data(), moments.size() * sizeof(Moments));
  state.sums.insert(state.sums.end(), words.begin(), words.end());
  state.sums.insert(state.sums.end(), {words.size(), WalkState::plan_mark});
  return state;
}

Plan plan_of_state(const WalkState& state, std::uint64_t problem, Workbench& bench,
                   const Options& options) {
  const std::vector<std::uint64_t>& sums = state.sums;
  const std::size_t cell_words = bench.problem().layout().cells() * words_a_cell;
  std::optional<Plan> plan;
  if (!state.has_plan()) {
    const auto released = identify_format_1(state.fingerprint, problem, options.seed);
    if (released && sums.size() == cell_words && agrees(*released, options)) {
      plan = continue_format_1(*released, bench, options);
    }
  } else if (is_state_of(state, problem, options.seed) && sums.size() >= cell_words + 2 &&
             sums.end()[-2] == sums.size() - 2 - cell_words) {
    plan = plan_from({sums.begin() + std::ptrdiff_t(cell_words), sums.end() - 2});
  }
  if (plan && agrees(*plan, options) && fits(*plan, bench.problem()) &&
      state.batches <= plan->schedule.batches_within(max_paths)) {
    return *plan;
  }
  throw SettingError("run.checkpoint",
                     "belongs to another run: the problem, equation, entries, method, estimator, "
                     "stride or seed differs. Restore that deck, or name another file.");
}

}  // namespace fracwalk
