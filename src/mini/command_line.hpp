#pragma once

#include <string>
#include <vector>

namespace fracwalk::mini {

struct CommandLine {
  std::string answer;  ///< To --help or --version. With one, there is nothing to run.
  std::string deck;
  std::vector<std::string> overrides;
  bool is_quiet = false;
  bool is_dry_run = false;
  std::vector<std::string> for_kokkos;
};

/// Throws an InputError that names the argument which it cannot take.
CommandLine parse_command_line(const std::vector<std::string>& words);

}  // namespace fracwalk::mini
