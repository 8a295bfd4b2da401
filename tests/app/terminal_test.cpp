#include "fracwalk/app/terminal.hpp"

#include <sstream>

#include "fracwalk/runtime/machine.hpp"
#include "support/catch.hpp"

namespace fracwalk::testing {

TEST_CASE("Without a screen, progress is a plain line every ten seconds") {
  std::ostringstream text;
  Terminal terminal(text, text, Terminal::Level::everything, /*redraws=*/false);
  for (int second = 1; second <= 25; ++second) terminal.show_progress({0.5, 180, 2000}, second);
  const std::string line = "  progress  50%, 2e+03 paths, 3 min left\n";
  CHECK(text.str() == line + line);
}

TEST_CASE("On a screen, the next line replaces the progress bar") {
  std::ostringstream text;
  Terminal terminal(text, text, Terminal::Level::everything, /*redraws=*/true);
  terminal.show_progress({0.1, 9, 0}, 1);
  terminal.say("done");
  CHECK_THAT(text.str(), Says("[###...") && Says("] 10%, 9 s left\r\x1b[Kdone\n"));
}

TEST_CASE("A quiet terminal prints each warning once, without control characters") {
  std::ostringstream text;
  Terminal terminal(text, text, Terminal::Level::everything, /*redraws=*/true);
  terminal.be_quiet();
  terminal.say("summary");
  terminal.show_progress({0.5, 1, 1}, 60);
  terminal.warn(std::vector<std::string>(2, "group \x1b[2J"));
  CHECK(text.str() == "warning: group ?[2J\n");
}

TEST_CASE("Threads that share a CPU are warned of") {
  const auto warning = [](const Placement& place) { return crowding_warning(place).value_or(""); };
  CHECK(warning({2, CpuSet(0b11), 2, 4, 4}).empty());
  CHECK(warning({1, CpuSet(0b1), 1, 1, 1}).empty());
  CHECK_THAT(warning({1, CpuSet(0b100), 2, 2, 1}), Says("pinned to one core (CPU 2)"));
  CHECK_THAT(warning({2, CpuSet(0b11), 3, 6, 2}), Says("6 threads (ranks x threads) on 2 CPUs"));
  CHECK_THAT(warning({5, CpuSet(0b10111), 2, 8, 16}), Says("pinned to CPUs 0-2,4"));
}

}  // namespace fracwalk::testing
