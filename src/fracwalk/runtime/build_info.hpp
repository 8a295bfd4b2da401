#pragma once

#include <string>

namespace fracwalk {

/// What this program was made from.
struct BuildInfo {
  std::string version;
  std::string commit;  ///< Ends in "-dirty" after uncommitted edits. "unknown" outside git.
  std::string type;
  std::string compiler;
  std::string flags;
  std::string kokkos;
  std::string kokkos_kernels;
  std::string mpi;  ///< "none" in a build without it.
};

BuildInfo build_info();

/// What `--version` prints.
std::string version_text();

}  // namespace fracwalk
