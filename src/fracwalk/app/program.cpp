#include "fracwalk/app/program.hpp"

#include <malloc.h>
#include <unistd.h>

#include <iostream>
#include <new>

#include "fracwalk/app/deck_words.hpp"
#include "fracwalk/app/run.hpp"
#include "fracwalk/app/signals.hpp"
#include "fracwalk/core/model_matrices.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/problem/timed_terms.hpp"
#include "fracwalk/runtime/mpi_session.hpp"

namespace fracwalk {
namespace {

/// Only rank 0 opens the file: it may be a pipe, and thousands of readers would swamp a server.
Deck load_deck(const CommandLine& command, const Communicator& ranks) {
  std::string text;
  ranks.fail_together([&] {
    if (ranks.is_root()) text = read_deck_text(command.deck);
  });
  ranks.broadcast(text);
  Deck deck;
  ranks.fail_together([&] { deck = parse_deck(text, command.deck, command.overrides); });
  read_time_tables(deck.spec, ranks);
  if (auto* network = std::get_if<LaplacianSpec>(&deck.spec.problem);
      network && network->memory_share > 0) {
    network->m =
        std::int64_t(ranks.min(network_side(network->memory_share, ranks.ranks_on_node())));
  }
  return deck;
}

void warn_of_crowding(const Placement& placement, const Communicator& ranks, Terminal& terminal) {
  std::string warning = crowding_warning(placement).value_or("");
  const int first_crowded = int(ranks.min(warning.empty() ? ranks.size() : ranks.rank()));
  if (first_crowded == ranks.size()) return;
  ranks.broadcast(warning, first_crowded);
  terminal.warn(warning);
}

ExitStatus obey(const CommandLine& command, const MpiSession& mpi, Terminal& terminal) {
  if (!command.answer.empty()) {
    terminal.say(command.answer);
    return ExitStatus::done;
  }
  mpi.require_whole_world();
  const Communicator& ranks = mpi.world();
  if (command.quiet) terminal.be_quiet();
  const KokkosSession kokkos(command, ranks);
  if (command.deck.empty()) return ExitStatus::done;  // Kokkos has printed its help.

  const Deck deck = load_deck(command, ranks);
  terminal.warn(doubts_in(deck.settings));
  warn_of_crowding(kokkos.machine().placement, ranks, terminal);
  try {
    return run_deck(deck, command, kokkos.machine(), ranks, terminal);
  } catch (const SettingError& error) {
    throw placed_in(deck, error, deck.checkpoint);
  }
}

}  // namespace

int run_program(int argc, char** argv) {
  exit_on_signal();
#ifdef __GLIBC__
  // Set-up frees and takes many vectors of one size, and a fresh page costs more than its use.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  // CHOLMOD frees a small aligned block in each of its loops, which would sweep these bins.
  mallopt(M_MXFAST, 0);
#endif
  const MpiSession mpi(argc, argv);
  const Communicator& ranks = mpi.world();
  Terminal terminal(std::cout, std::cerr,
                    ranks.is_root() ? Terminal::Level::everything : Terminal::Level::nothing,
                    /*redraws=*/isatty(STDERR_FILENO) != 0);
  constexpr int failure = int(ExitStatus::bad_input_or_output);
  try {
    return int(obey(parse_command_line(argc, argv), mpi, terminal));
  } catch (const InputError& error) {
    terminal.error(in_deck_words(error.what()));
    return failure;
  } catch (const std::bad_alloc&) {
    std::cerr << "fracwalk: out of memory. Use a smaller problem, or fewer ranks a node.\n";
  } catch (const std::exception& error) {
    std::cerr << concat("fracwalk: ", in_deck_words(error.what()), "\n");
  }
  mpi.abort_others(failure);
  return failure;
}

}  // namespace fracwalk
