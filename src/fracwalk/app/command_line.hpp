#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fracwalk {

struct CommandLine {
  std::filesystem::path deck;  ///< Empty where the user only asked for help or the version.
  std::string answer;          ///< To such a question.
  std::vector<std::string> overrides;
  bool dry_run = false;
  bool resume = false;
  bool quiet = false;
  int threads = 0;                            ///< 0 where no option gives it.
  std::vector<std::string> kokkos_arguments;  ///< Those other than the number of threads.
};

/// Throws an InputError on an argument that makes no sense.
CommandLine parse_command_line(int argc, const char* const* argv);

}  // namespace fracwalk
