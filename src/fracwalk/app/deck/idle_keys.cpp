#include "fracwalk/app/deck/idle_keys.hpp"

#include "fracwalk/app/deck/names.hpp"
#include "fracwalk/core/monitor.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

void doubt_keys_of_other_methods(const Key& run, const Deck& deck) {
  const Options& options = deck.options;
  const Options usual;
  const bool may_walk = options.method != Method::deterministic;
  const bool may_leap = may_walk && options.method != Method::classic;
  const auto usual_paths = options.tolerance > 0 ? paths_cap_for_tolerance : usual.paths;
  const std::pair<const char*, bool> is_idle[] = {
      {"paths", !may_walk && options.paths != usual_paths},
      {"seed", !may_walk && options.seed != usual.seed},
      {"estimator", !may_walk && options.estimator != usual.estimator},
      {"launch", !may_walk && options.launch != usual.launch},
      {"checkpoint", !may_walk && !deck.checkpoint.empty()},
      {"stride", !may_walk && options.stride != usual.stride},
      {"plan", !may_walk},
      {"gpu", !may_walk},
      {"plan_paths", !may_leap && options.plan_paths != usual.plan_paths},
      {"table_megabytes", !may_leap && options.table_megabytes != usual.table_megabytes}};
  const Key method = run.required("method", "a method");
  for (const auto& [name, idle] : is_idle) {
    const std::optional<Key> key = run.find(name);
    // Who tries another method on a deck by --set knows that its keys were not written for that.
    if (!idle || !key || (key->is_in_deck_file() && !method.is_in_deck_file())) continue;
    key->doubt(concat("has no effect with run.method: ", name_of(options.method), ". Remove it."));
  }
}

}  // namespace

void doubt_idle_keys(const Key& root, const Deck& deck) {
  const Key run = root.required("run", "its keys");
  doubt_keys_of_other_methods(run, deck);
  if (deck.checkpoint.empty() && deck.checkpoint_seconds != Monitor{}.checkpoint_seconds) {
    run.required("checkpoint_seconds", "a time")
        .doubt("has no effect without run.checkpoint. Name a file there.");
  }
  const auto* start = std::get_if<ConstantField>(&deck.spec.initial);
  if (deck.options.equation.beta != 1 && start != nullptr && start->value == 0) {
    root.required("equation", "its keys")
        .required("beta", "a number")
        .doubt("has no effect, since it acts only on the start, which is 0.");
  }
}

}  // namespace fracwalk
