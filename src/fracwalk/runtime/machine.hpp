// Where the run's threads are.
#pragma once

#include <bitset>
#include <optional>
#include <string>

#include "fracwalk/core/communicator.hpp"

namespace fracwalk {

inline constexpr int max_threads = 4096;

/// Logical CPUs, by their number.
using CpuSet = std::bitset<4096>;

/// This rank, among the ranks that share its node.
struct Placement {
  int threads = 1;
  CpuSet cpus;  ///< On which any of its threads may run.
  int node_ranks = 1;
  int node_threads = 1;
  int node_cpus = 1;  ///< On which any of those threads may run.
};

/// The CPUs on which the calling thread may run.
CpuSet allowed_cpus();

bool has_mpi_started();

/// Collective over all ranks.
Placement locate(int threads, const CpuSet& cpus);

struct Machine {
  std::string backend;
  std::string device;  ///< As Kokkos describes it. Empty for a host backend.
  int ranks = 1;
  Placement placement;
};

/// Collective. Kokkos must have started.
Machine this_machine(const Communicator& ranks);

/// Collective. The threads of all ranks, or 0 where GPUs do the work.
std::uint64_t cpu_cores_of(const Communicator& ranks);

/// Collective. Left alone, each of a node's ranks would start a thread on every CPU. 0 leaves the
/// count to Kokkos.
int default_threads();

/// Says so where threads have to share a CPU.
std::optional<std::string> crowding_warning(const Placement& placement);

/// Such as "0-3,8".
std::string cpu_list(const CpuSet& cpus);

std::string cpu_model();

/// The value of an environment variable, or "unset".
std::string environment_text(const char* name);

}  // namespace fracwalk
