// The bits of a result depend on the system, the options and the seed alone.

#include <chrono>
#include <thread>

#include "fracwalk/core/collective.hpp"
#include "fracwalk/core/error.hpp"
#include "fracwalk/solver/solve.hpp"
#include "support/catch.hpp"
#include "support/device_system.hpp"
#include "support/systems.hpp"
#include "support/world.hpp"

namespace fracwalk::testing {
namespace {

struct Saved {
  WalkState state;
  Monitor monitor;

  Saved() {
    monitor.on_checkpoint = [this](const WalkState& latest) { state = latest; };
  }
};

}  // namespace

TEST_CASE("Any number of ranks gives the bits of one", "[mpi]") {
  const Method method = GENERATE(Method::classic, Method::fast);
  const HostSystem system = GENERATE(three_by_three(), uneven_chain());
  Options options = walk_options(0.6, {0.7}, GENERATE(1, 2, 30'001), method);
  options.launch = GENERATE(Launch::automatic, Launch::gpu);
  if (GENERATE(false, true)) options.entries = {2, 0};
  check_same(run(system, options, world()), run(system, options));
}

TEST_CASE("Ranks that share the building of tables get those of one", "[mpi]") {
  // Rows that classes share; rows of single nodes; and weights that grow.
  const int which = GENERATE(0, 1, 2);
  const HostSystem system = which == 0   ? grid_system({{100, 100}, false})
                            : which == 1 ? grid_system({{150, 150}, true, 0, 1, 1})
                                         : block(0.06);
  Options options = walk_options(0.7, {which == 2 ? 300.0 : 3000.0}, 2000);
  options.plan_paths = 1'000'000;
  options.stride = which == 0 ? 0 : 4;
  const Result shared = run(system, options, world());
  const Result alone = run(system, options);
  check_same(shared, alone);
  CHECK(shared.strategy.variance_growth == alone.strategy.variance_growth);
}

TEST_CASE("One rank's failure or stop while tables are built ends every rank", "[mpi]") {
  const Communicator ranks = world();
  const bool fails = GENERATE(false, true);
  const int at_vote = GENERATE(0, 1, 2);
  const auto work = [&](const Collective& collective) {
    for (int vote = 0; vote < 3; ++vote) {
      const bool ends = vote == at_vote && ranks.rank() == ranks.size() - 1;
      if (ends && fails) throw std::runtime_error("the last rank failed");
      if (ends) throw Stopped{};
      if (vote < 2) collective.agree();
    }
  };
  const Collective collective(ranks);
  if (fails)
    CHECK_THROWS_WITH(collective.run([&] { work(collective); }), Says("the last rank failed"));
  if (!fails) CHECK(!collective.run([&] { work(collective); }));
}

TEST_CASE("A tolerance stops at the same path on any number of ranks", "[mpi]") {
  Options options = walk_options(0.6, {0.7}, max_paths);
  options.tolerance = 2e-3;
  check_same(run(three_by_three(), options, world()), run(three_by_three(), options));
}

TEST_CASE("Ranks that are stopped at different places meet, and resume as if unbroken", "[mpi]") {
  Options options = walk_options(0.6, {0.7}, max_paths);
  options.plan_paths = 1'000'000;
  const Communicator ranks = world();
  Saved saved;
  int polls = 0;
  saved.monitor.should_stop = [&] { return ranks.rank() == ranks.size() - 1 && ++polls >= 3; };
  const Result stopped = run(three_by_three(), options, ranks, saved.monitor);
  REQUIRE(stopped.outcome == Outcome::stopped);
  if (!ranks.is_root()) return;
  options.paths = stopped.paths + 100'001;
  Monitor resuming;
  resuming.resume_from = &saved.state;
  check_same(run(three_by_three(), options, {}, resuming), run(three_by_three(), options));
}

TEST_CASE("The backlog of a slow rank is shared out, and walked once", "[mpi]") {
  const Options options = walk_options(0.6, {0.7}, 3'000'001, Method::classic);
  const Communicator ranks = world();
  const int slow_rank = GENERATE(0, 1);
  Monitor monitor;
  monitor.checkpoint_seconds = 1e-3;  // Makes the rounds this short.
  monitor.should_stop = [&] {
    if (ranks.rank() == slow_rank) std::this_thread::sleep_for(std::chrono::milliseconds(4));
    return false;
  };
  check_same(run(three_by_three(), options, ranks, monitor), run(three_by_three(), options));
}

TEST_CASE("One rank's failure in the walk ends every rank", "[mpi]") {
  const Communicator ranks = world();
  Monitor monitor;
  monitor.should_stop = [&] {
    if (ranks.rank() == ranks.size() - 1) throw std::runtime_error("the last rank failed");
    return false;
  };
  CHECK_THROWS_WITH(run(three_by_three(), walk_options(0.6, {0.7}, max_paths), ranks, monitor),
                    Says("the last rank failed"));
}

TEST_CASE("A resumed run keeps the plan that it began with") {
  const HostSystem system = laplacian(40);
  Options options = walk_options(0.5, {1000}, 1000);
  options.plan_paths = 1000;
  Saved saved;
  const Strategy first = run(system, options, {}, saved.monitor).strategy;

  Monitor resuming;
  resuming.resume_from = &saved.state;
  options.paths = 5000;
  const Result unbroken = run(system, options);
  options.plan_paths = 1'000'000'000;
  REQUIRE(forecast(on_device(system), options).strategy.exact_steps > first.exact_steps);
  check_same(run(system, options, {}, resuming), unbroken);

  options.stride = 3;
  CHECK_THROWS_WITH(run(system, options, {}, resuming), Says("belongs to another run"));
}

TEST_CASE("A solve on a given execution space gives the same bits") {
  const Options options = walk_options(0.6, {0.7}, 1000);
  check_same(solve(ExecutionSpace(), on_device(three_by_three()), options),
             run(three_by_three(), options));
}

TEST_CASE("Another seed gives other bits") {
  Options options = walk_options(0.6, {0.7}, 1000);
  const Result first = run(three_by_three(), options);
  options.seed = 1 + (std::uint64_t{1} << 40);
  CHECK(run(three_by_three(), options).values != first.values);
}

TEST_CASE("A run that is stopped and resumed gives the bits of an unbroken one") {
  Options options = walk_options(0.6, {0.2, 0.7}, 1'000'003);
  options.tolerance = GENERATE(0.0, 3e-3);
  Saved saved;
  int polls = 0;
  // A GPU's launches are far larger, and so fewer.
  saved.monitor.should_stop = [&] { return ++polls == (runs_on_host ? 3 : 1); };
  const Result stopped = run(three_by_three(), options, {}, saved.monitor);
  REQUIRE(stopped.outcome == Outcome::stopped);

  Monitor resuming;
  resuming.resume_from = &saved.state;
  const Result resumed = run(three_by_three(), options, {}, resuming);
  CHECK(resumed.resumed_paths == stopped.paths);
  check_same(resumed, run(three_by_three(), options));
}

TEST_CASE("Raising the paths of a finished run gives the bits of a direct one") {
  Options options = walk_options(0.6, {0.7}, 12'345, GENERATE(Method::classic, Method::fast));
  Saved saved;
  check_same(run(three_by_three(), options, {}, saved.monitor), run(three_by_three(), options));

  options.paths = 54'321;
  Monitor resuming;
  resuming.resume_from = &saved.state;
  check_same(run(three_by_three(), options, {}, resuming), run(three_by_three(), options));

  HostSystem other = three_by_three();
  other.a.value.back() *= 2;
  CHECK_THROWS_WITH(run(other, options, {}, resuming), Says("belongs to another run"));
  options.seed = 2;
  CHECK_THROWS_AS(run(three_by_three(), options, {}, resuming), SettingError);
}

}  // namespace fracwalk::testing
