#include "fracwalk/app/command_line.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "fracwalk/core/error.hpp"
#include "fracwalk/runtime/build_info.hpp"
#include "fracwalk/runtime/machine.hpp"

namespace fracwalk {
namespace {

constexpr const char* footer = R"(Other --kokkos-NAME=VALUE options go to Kokkos: see --kokkos-help.

Examples:
  fracwalk inputs/laplacian2d.yaml --set run.paths=1e7
  mpirun -n 2 fracwalk inputs/laplacian2d.yaml

Exit status:
  0  done
  1  verification failed, the tolerance was not reached, or the result cannot be trusted
  2  bad input, or an output that cannot be written
  3  stopped by a signal

docs/deck-and-outputs.md describes every key of a deck.)";

[[noreturn]] void refuse(const std::string& complaint) {
  throw InputError("fracwalk: " + complaint + ". Run 'fracwalk --help' for the usage.");
}

void declare_options(CLI::App& app, CommandLine& command, std::string& deck) {
  app.add_option("DECK", deck, "The YAML file that describes the run")->type_name("");
  app.add_option("--set", command.overrides, "Override a key; the value is YAML, null removes it")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  app.add_flag("--dry-run", command.dry_run, "Check the deck, and forecast the time and the error");
  app.add_flag("--resume", command.resume, "Continue from the file that run.checkpoint names");
  app.add_flag("--quiet", command.quiet, "Print only warnings and errors");
  app.add_option("--kokkos-threads,--kokkos-num-threads", command.threads, "Threads a rank")
      ->check(CLI::Range(1, max_threads).description(""))
      ->take_last();
  app.set_version_flag("--version", version_text(), "Print the version and the build, and exit");
  app.footer(footer);
}

bool is_for_kokkos(const std::string& argument) {
  const std::string name = argument.substr(0, argument.find('='));
  return name.rfind("--kokkos-", 0) == 0 && name != "--kokkos-threads" &&
         name != "--kokkos-num-threads";
}

}  // namespace

CommandLine parse_command_line(int argc, const char* const* argv) {
  CommandLine command;
  std::vector<std::string> own_reversed;  // CLI11 takes them from the back.
  for (int i = 1; i < argc; ++i) {
    (is_for_kokkos(argv[i]) ? command.kokkos_arguments : own_reversed).emplace_back(argv[i]);
  }
  std::reverse(own_reversed.begin(), own_reversed.end());

  CLI::App app("Solves time-fractional diffusion by random walks on a sparse matrix.", "fracwalk");
  std::string deck;
  declare_options(app, command, deck);
  try {
    app.parse(own_reversed);
    const auto& passed_on = command.kokkos_arguments;
    if (deck.empty() && std::count(passed_on.begin(), passed_on.end(), "--kokkos-help") == 0) {
      refuse("name a deck, such as inputs/laplacian2d.yaml");
    }
    command.deck = deck;
  } catch (const CLI::CallForHelp&) {
    command.answer = app.help();
  } catch (const CLI::CallForVersion&) {
    command.answer = version_text();
  } catch (const CLI::ParseError& error) {
    refuse(error.what());
  }
  return command;
}

}  // namespace fracwalk
