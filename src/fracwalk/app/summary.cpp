#include "fracwalk/app/summary.hpp"

#include <algorithm>

#include "fracwalk/core/host_system.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

/// Such as "1 rank" or "6,400 unknowns".
std::string counted(std::uint64_t count, const std::string& noun) {
  std::string digits = std::to_string(count);
  for (int comma = int(digits.size()) - 3; comma > 0; comma -= 3) digits.insert(comma, ",");
  return concat(digits, " ", noun, count == 1 ? "" : "s");
}

std::string describe(const Equation& equation) {
  const auto [first, last] = std::minmax_element(equation.times.begin(), equation.times.end());
  const std::size_t times = equation.times.size();
  return concat("alpha = ", equation.alpha,
                equation.beta != 1 ? concat(", beta = ", equation.beta) : "", ", t = ", *first,
                times > 1 ? concat(" to ", *last, " (", counted(times, "time"), ")") : "");
}

std::string describe(Method method, const Strategy& strategy) {
  std::string plan = concat(name_of(method), ": strategy ", strategy.name);
  if (method == Method::deterministic || strategy.name == "none") return plan;
  return concat(plan,
                strategy.stride > 1 ? concat(" (up to ", strategy.stride, " steps a look-up)") : "",
                ", estimator ", name_of(strategy.estimator), ", about ",
                rounded(strategy.mean_steps, 4), " steps a path");
}

std::string describe_work(Method method, const RunRecord& record) {
  const Result& result = record.result;
  const std::string duration = " in " + readable_seconds(record.timers.solve.max);
  if (method == Method::deterministic) return counted(result.steps, "product") + duration;
  return concat(counted(result.paths - result.resumed_paths, "path"), duration, ", ",
                rounded(record.paths_per_second(), 3), " paths a second");
}

std::string describe_error(Method method, double max_error) {
  return concat(method == Method::deterministic ? "estimated" : "standard", " error at most ",
                rounded(max_error));
}

}  // namespace

void show_problem(Terminal& terminal, const Deck& deck, const Machine& machine,
                  const ProblemSize& size) {
  terminal.say(concat("fracwalk ", FRACWALK_VERSION, ": ", deck.file.string()));
  terminal.say("machine", concat(machine.backend, ", ", counted(machine.ranks, "rank"), " x ",
                                 counted(machine.placement.threads, "thread")));
  terminal.say("problem",
               concat(counted(size.unknowns, "unknown"), ", ", counted(size.nonzeros, "nonzero")));
  terminal.say("equation", describe(deck.options.equation));
}

void show_result(Terminal& terminal, Method method, const RunRecord& record) {
  const Result& result = record.result;
  terminal.say("method", describe(method, result.strategy));
  if (result.resumed_paths > 0) terminal.say("resumed", counted(result.resumed_paths, "path"));
  terminal.say("solved", describe_work(method, record));
  terminal.say("result", concat("largest |value| ", max_magnitude(result.values), ", ",
                                describe_error(method, result.max_std_error)));
}

void show_verification(Terminal& terminal, const Verification& verification) {
  if (verification.status == Verification::Status::unchecked) {
    terminal.warn("the result was not verified: " + verification.reason);
    return;
  }
  terminal.say("verify", concat(name_of(verification.status), ": largest error ",
                                rounded(verification.max_abs_error), " against the ",
                                verification.reference));
  if (verification.status == Verification::Status::failed) {
    terminal.warn("verification failed: " + verification.reason);
  }
}

void show_stop(Terminal& terminal, const Deck& deck) {
  const char* advice = deck.checkpoint.empty() ? " With run.checkpoint, a walk can be continued."
                                               : " Continue with --resume.";
  terminal.say("stopped",
               concat("by a signal.", deck.options.method == Method::deterministic ? "" : advice));
}

void show_forecast(Terminal& terminal, Method method, const Forecast& expected, double peak_bytes) {
  const Strategy& strategy = expected.strategy;
  terminal.say("method", describe(method, strategy));
  terminal.say("memory", concat(readable_bytes(peak_bytes), " a rank in the pilot; tables ",
                                readable_bytes(strategy.table_bytes), ", tallies ",
                                readable_bytes(strategy.tally_bytes)));
  terminal.say("expected",
               concat(expected.paths > 0 ? counted(expected.paths, "path") + " in " : "", "about ",
                      readable_seconds(expected.seconds), ", ",
                      describe_error(method, expected.max_std_error)));
  terminal.say("dry run", "nothing was written");
}

}  // namespace fracwalk
