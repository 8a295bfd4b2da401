#include "fracwalk/app/deck/plan_keys.hpp"

namespace fracwalk {
namespace {

constexpr std::size_t most_leaps = 15;

std::uint32_t positive_count(const Key& key) {
  const int count = key.whole_number<int>();
  if (count < 1) key.fail("must be 1 or more.");
  return count;
}

Power read_leap(const Key& leap) {
  leap.allow_only({"steps", "room", "least_members"});
  Power power{positive_count(leap.required("steps", "2 for the first leap, then 4, 8 and so on"))};
  std::size_t axis = 0;
  for (const Key& reach : leap.with_default("room", "[0]").numbered_items(power.room.size())) {
    power.room.at(axis++) = reach.whole_number<int>();
  }
  power.least_members = positive_count(leap.with_default("least_members", "1"));
  return power;
}

}  // namespace

FixedPlan read_plan_keys(const Key& section) {
  section.allow_only({"batch_paths", "leaps", "renumbers", "sorts_paths"});
  FixedPlan plan{positive_count(section.required("batch_paths", "a power of two, such as 4096"))};
  if (const auto leaps = section.find("leaps")) {
    for (const Key& leap : leaps->numbered_items(most_leaps)) plan.leaps.push_back(read_leap(leap));
  }
  plan.renumbers = section.with_default("renumbers", "false").flag();
  plan.sorts_paths = section.with_default("sorts_paths", "false").flag();
  return plan;
}

}  // namespace fracwalk
