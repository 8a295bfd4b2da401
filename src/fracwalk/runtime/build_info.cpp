#include "fracwalk/runtime/build_info.hpp"

#include <Kokkos_Macros.hpp>
#include <array>
#include <cstring>

#include "build_commit.hpp"
#include "build_settings.hpp"
#include "fracwalk/core/communicator.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

std::string kokkos_version() {
  return concat(KOKKOS_VERSION / 10000, ".", KOKKOS_VERSION / 100 % 100, ".", KOKKOS_VERSION % 100);
}

/// CMake marks an option of several words with a prefix.
std::string compiler_flags() {
  std::string flags = built::flags;
  for (std::size_t at = 0; (at = flags.find("SHELL:")) != std::string::npos;) flags.erase(at, 6);
  return flags;
}

std::string mpi_version() {
#if FRACWALK_WITH_MPI
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  return {text.data(), std::strcspn(text.data(), ",\n")};
#else
  return "none";
#endif
}

}  // namespace

BuildInfo build_info() {
  return {FRACWALK_VERSION, built::commit,    built::type,           built::compiler,
          compiler_flags(), kokkos_version(), built::kokkos_kernels, mpi_version()};
}

std::string version_text() {
  const BuildInfo build = build_info();
  return concat("fracwalk ", build.version, " (commit ", build.commit, ")\n", build.compiler,
                ", Kokkos ", build.kokkos, ", Kokkos Kernels ", build.kokkos_kernels,
                ", MPI: ", build.mpi);
}

}  // namespace fracwalk
