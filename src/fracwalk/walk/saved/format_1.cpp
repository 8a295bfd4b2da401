#include "fracwalk/walk/saved/format_1.hpp"

#include <cstring>

#include "fracwalk/core/hash.hpp"
#include "fracwalk/walk/choose/choose_plan.hpp"

namespace fracwalk {

std::optional<Plan> identify_format_1(std::uint64_t fingerprint, std::uint64_t problem,
                                      std::uint64_t seed) {
  const auto matches = [&](const Plan& plan, int stride) {
    const auto hash_for = [&](Launch launch) {
      Hash hash;
      hash.add(problem).add(seed).add(int(launch)).add(plan.schedule.largest());
      hash.add_bytes(name_of(plan.walk), std::strlen(name_of(plan.walk)));
      return hash.add(int(plan.estimator)).add(stride).value();
    };
    return hash_for(Launch::cpu) == fingerprint || hash_for(Launch::gpu) == fingerprint;
  };
  Plan plan;
  for (const WalkKind walk : {WalkKind::classic, WalkKind::clock, WalkKind::stride}) {
    for (const Estimator estimator : {Estimator::endpoint, Estimator::every_step}) {
      for (int log2_batch = 0; log2_batch <= BatchSchedule::max_log2_size; ++log2_batch) {
        plan.walk = walk;
        plan.estimator = estimator;
        plan.schedule = BatchSchedule(log2_batch);
        for (int stride = 1; stride <= max_stride; ++stride) {
          if (!matches(plan, stride)) continue;
          plan.rungs = {{std::uint32_t(stride)}};
          plan.leg = estimator == Estimator::every_step ? stride : whole_path;
          return plan;
        }
      }
    }
  }
  return std::nullopt;
}

Plan continue_format_1(Plan released, Workbench& bench, const Options& options) {
  Plan plan = choose_plain_plan(bench, options, released.walk, released.estimator);
  released.rate = plan.rate;
  released.exact_steps = plan.exact_steps;
  plan.schedule = released.schedule;
  plan.units = tally_units(bench, released);
  return plan;
}

}  // namespace fracwalk
