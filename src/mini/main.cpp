// fracwalk-mini: the walks of a fixed plan, timed and checked (docs/mini-app.md). Its stages are
//
//     deck → job → tables → sums → verdict → report
#include <iostream>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/kokkos_versions.hpp"
#include "fracwalk/core/phase.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/output_file.hpp"
#include "fracwalk/runtime/common_report.hpp"
#include "fracwalk/runtime/exit_status.hpp"
#include "fracwalk/runtime/mpi_session.hpp"
#include "mini/command_line.hpp"
#include "mini/verify.hpp"

namespace fracwalk::mini {
namespace {

void start_kokkos(const CommandLine& command, const Communicator& ranks) {
  ranks.spread_over_devices();
  std::vector<std::string> words{"fracwalk-mini", "--kokkos-disable-warnings"};
  if (const int threads = default_threads(); threads > 0) {
    words.push_back(concat(kokkos_threads_option, threads));
  }
  for (const std::string& option : command.for_kokkos) {
    if (option.rfind(kokkos_threads_option, 0) == 0) words.resize(2);
  }
  words.insert(words.end(), command.for_kokkos.begin(), command.for_kokkos.end());
  int count = int(words.size());
  std::vector<char*> arguments(count + 1);
  for (int k = 0; k < count; ++k) arguments[k] = words[k].data();
  ranks.fail_together([&] {
    try {
      Kokkos::initialize(count, arguments.data());
    } catch (const std::exception& error) {
      throw InputError(concat("Kokkos cannot start. It says: ", error.what()));
    }
    // Kokkos removes the options that it knows.
    if (count > 1) throw InputError(concat("this Kokkos has no option ", arguments[1], "."));
  });
}

Job load_job(const CommandLine& command, const Machine& machine, const Communicator& ranks) {
  Job job;
  ranks.fail_together([&] {
    Deck deck(command.deck, command.overrides);
    job = read_job(deck, machine.placement.node_ranks, ranks.is_root());
  });
  if (ranks.min(job.a.numRows()) != ranks.max(job.a.numRows())) {
    throw InputError("the ranks' memories differ, and so would their problems. Give problem.m.");
  }
  return job;
}

RunFacts facts_of(const Job& job, const Sums& sums, const Communicator& ranks) {
  RunFacts facts{job.benchmark};
  facts.unknowns = job.a.numRows();
  facts.paths_an_entry = job.paths;
  facts.paths = job.paths * std::max<std::size_t>(1, job.entries.size());
  facts.look_ups = sums.look_ups;
  facts.batch_paths = job.plan.batch_paths;
  facts.cpu_cores = cpu_cores_of(ranks);
  facts.checksum = checksum_of(sums.cells);
  return facts;
}

std::string report_of(const Job& job, JsonText::Members report, const Timers& timers,
                      const Verdict& verdict, double verify_seconds) {
  const JsonText seconds = JsonText::object(
      {{"setup", timers.setup.max}, {"solve", timers.solve.max}, {"verify", verify_seconds}});
  const JsonText verification = JsonText::object({{"status", verdict.status},
                                                  {"worst_ratio", verdict.worst_ratio},
                                                  {"resolution", verdict.resolution},
                                                  {"expected", verdict.expected}});
  const JsonText::Members own{
      {"method", job.is_classic ? "classic" : "fast"},
      {"strategy", JsonText::object({{"batch_paths", job.plan.batch_paths}})},
      {"seconds", seconds},
      {"verification", verification}};
  report.insert(report.begin(), own.begin(), own.end());
  return JsonText::object(report).text() + "\n";
}

ExitStatus run(const CommandLine& command, const Communicator& ranks) {
  const Machine machine = this_machine(ranks);
  if (const auto warning = crowding_warning(machine.placement); warning && ranks.is_root()) {
    std::cerr << "fracwalk-mini: warning: " << *warning << '\n';
  }
  Timers timers;
  const Stopwatch setting_up;
  const Job job = load_job(command, machine, ranks);
  timers.setup = spread_over(ranks, setting_up.seconds());
  if (command.is_dry_run) return ExitStatus::done;

  // The figure of merit times all this: the tables, the paths, and the sum over the ranks.
  const Stopwatch solving;
  ReadyWalk walk;
  double table_seconds = 0;
  ranks.fail_together([&] {
    walk = build_walk(job);
    table_seconds = solving.seconds();
  });
  const Sums sums = sum_paths(walk, job.paths, ranks);
  timers.solve = spread_over(ranks, solving.seconds());
  timers.tables = spread_over(ranks, table_seconds);
  timers.walk = spread_over(ranks, sums.walk_seconds);
  timers.reduce = spread_over(ranks, sums.reduce_seconds);

  const Stopwatch verifying;
  RunFacts facts = facts_of(job, sums, ranks);
  facts.solve_seconds = timers.solve.max;
  const Verdict verdict = job.verifies ? verify(job, walk, sums, ranks) : Verdict();
  facts.is_verified = verdict.status == "passed";
  if (facts.is_verified && job.benchmark.needs_reference_run(job.paths)) {
    facts.checksum_of_reference_run =
        checksum_of(sum_paths(walk, job.benchmark.reference_paths, ranks).cells);
  }

  ranks.fail_together([&] {
    if (!ranks.is_root()) return;
    const std::string report =
        report_of(job, common_report(machine, facts, timers), timers, verdict, verifying.seconds());
    if (!command.is_quiet) std::cout << report << std::flush;
    if (!job.report.empty()) write_file(job.report, report);
  });
  return verdict.status == "failed" ? ExitStatus::doubtful_result : ExitStatus::done;
}

int run_program(int argc, char** argv) {
  const MpiSession mpi(argc, argv);
  const Communicator& ranks = mpi.world();
  ExitStatus status = ExitStatus::bad_input_or_output;
  try {
    const CommandLine command = parse_command_line({argv + 1, argv + argc});
    if (!command.answer.empty()) {
      if (ranks.is_root()) std::cout << command.answer << '\n';
      return int(ExitStatus::done);
    }
    mpi.require_whole_world();
    start_kokkos(command, ranks);
    status = run(command, ranks);
  } catch (const InputError& error) {
    // Every rank has this one.
    if (ranks.is_root()) std::cerr << "fracwalk-mini: " << error.what() << '\n';
  } catch (const std::exception& error) {
    std::cerr << "fracwalk-mini: " << error.what() << '\n';
    mpi.abort_others(int(status));
  }
  if (Kokkos::is_initialized()) Kokkos::finalize();
  return int(status);
}

}  // namespace
}  // namespace fracwalk::mini

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): `run_program` catches
  return fracwalk::mini::run_program(argc, argv);
}
