#include "mini/command_line.hpp"

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/kokkos_versions.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/number.hpp"
#include "fracwalk/runtime/build_info.hpp"
#include "fracwalk/runtime/machine.hpp"

namespace fracwalk::mini {
namespace {

constexpr const char* help =
    R"(Times and checks the random walks of one of fracwalk's benchmark decks.

Usage: fracwalk-mini DECK [OPTIONS]

  --set KEY=VALUE       Override a key; the value is YAML, and null removes it
  --dry-run             Check the deck and its files, and walk no path
  --quiet               Do not print the report
  --kokkos-threads=N    Threads a rank. Other --kokkos-NAME=VALUE options go to Kokkos
  --version             Print the version and the build
  --help                Print this

Examples:
  fracwalk-mini inputs/benchmarks/network_small_fast.yaml --set run.paths=1e6
  mpirun -n 2 fracwalk-mini inputs/benchmarks/network_medium_fast.yaml

Exit status:
  0  done; benchmark.valid in the report says whether the run kept the run rules
  1  verification failed
  2  bad input, too little memory, or an output that cannot be written

docs/mini-app.md lists the keys of its decks.)";

[[noreturn]] void refuse(const std::string& complaint) {
  throw InputError(complaint + ". Run 'fracwalk-mini --help' for the usage.");
}

}  // namespace

CommandLine parse_command_line(const std::vector<std::string>& words) {
  CommandLine command;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::string& word = words[k];
    const std::string name = word.substr(0, word.find('='));
    // It follows an = sign, or else is the next word.
    const auto value = [&] {
      if (name != word) return word.substr(name.size() + 1);
      if (k + 1 == words.size()) refuse(name + " needs a value");
      return words[++k];
    };

    if (word == "--help" || word == "-h") {
      command.answer = help;
    } else if (word == "--version") {
      command.answer = version_text();
    } else if (word == "--quiet") {
      command.is_quiet = true;
    } else if (word == "--dry-run") {
      command.is_dry_run = true;
    } else if (name == "--set") {
      command.overrides.push_back(value());
    } else if (name == "--kokkos-threads" || name == "--kokkos-num-threads") {
      const std::int64_t threads = parse_integer(value()).value_or(0);
      if (threads < 1 || threads > max_threads) {
        refuse(concat(name, " needs a count from 1 to ", max_threads));
      }
      command.for_kokkos.push_back(concat(kokkos_threads_option, threads));
    } else if (name.rfind("--kokkos-", 0) == 0) {
      command.for_kokkos.push_back(word);
    } else if (word.rfind('-', 0) != 0 && command.deck.empty()) {
      command.deck = word;
    } else {
      refuse("the argument '" + word + "' was not expected");
    }
  }
  if (command.deck.empty() && command.answer.empty()) {
    refuse("name a deck, such as inputs/benchmarks/network_small_fast.yaml");
  }
  return command;
}

}  // namespace fracwalk::mini
