#pragma once

#include <functional>
#include <string>

#include "fracwalk/app/command_line.hpp"
#include "fracwalk/app/deck/deck.hpp"
#include "fracwalk/app/kokkos_session.hpp"
#include "fracwalk/app/terminal.hpp"
#include "fracwalk/core/communicator.hpp"
#include "fracwalk/formats/solution.hpp"
#include "fracwalk/runtime/exit_status.hpp"

namespace fracwalk {

/// Another program that runs a deck in its own process, as Python does. The signals stay its own.
struct Caller {
  std::function<bool()> should_stop;
  Solution field = {};      ///< Filled in where the deck `hands_over_field`.
  std::string report = {};  ///< Filled in.
};

/// Collective. Builds the deck's problem, solves it and writes the outputs. Every rank gets the
/// same status, or the same InputError.
ExitStatus run_deck(const Deck& deck, const CommandLine& command, const Machine& machine,
                    const Communicator& ranks, Terminal& terminal, Caller* caller = nullptr);

}  // namespace fracwalk
