#include "fracwalk/runtime/machine.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>
#include <type_traits>
#include <vector>

#include "fracwalk/core/arrays.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

using HostThreads = Kokkos::DefaultHostExecutionSpace;

Placement locate_threads() {
  const int threads = HostThreads().concurrency();
  std::vector<CpuSet> of_thread(threads);
  Kokkos::parallel_for("fracwalk::locate_threads",
                       Kokkos::RangePolicy<HostThreads>(0, threads).set_chunk_size(1),
                       [&](int thread) { of_thread[thread] = allowed_cpus(); });
  HostThreads().fence();
  CpuSet cpus;
  for (const CpuSet& allowed : of_thread) cpus |= allowed;
  return locate(threads, cpus);
}

std::string describe_device() {
  std::ostringstream text;
  if constexpr (!runs_on_host) {
    // Under SYCL a part goes to standard output, where a report may have to go.
    std::streambuf* const usual = std::cout.rdbuf(text.rdbuf());
    ExecutionSpace().print_configuration(text);
    std::cout.rdbuf(usual);
  }
  return text.str();
}

}  // namespace

CpuSet allowed_cpus() {
  CpuSet cpus;
  std::array<cpu_set_t, CpuSet().size() / CPU_SETSIZE> mask{};
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return cpus.set();
  for (std::size_t cpu = 0; cpu < cpus.size(); ++cpu) {
    cpus[cpu] = CPU_ISSET_S(cpu, sizeof mask, mask.data());
  }
  return cpus;
}

bool has_mpi_started() {
  int has_started = 0;
#if FRACWALK_WITH_MPI
  MPI_Initialized(&has_started);
#endif
  return has_started != 0;
}

Placement locate(int threads, const CpuSet& cpus) {
  Placement placement{threads, cpus, 1, threads, int(cpus.count())};
#if FRACWALK_WITH_MPI
  if (!has_mpi_started()) return placement;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &placement.node_ranks);
  MPI_Allreduce(&threads, &placement.node_threads, 1, MPI_INT, MPI_SUM, node);
  static_assert(std::is_trivially_copyable_v<CpuSet>);
  CpuSet in_use;
  MPI_Allreduce(&cpus, &in_use, sizeof cpus, MPI_BYTE, MPI_BOR, node);
  placement.node_cpus = int(in_use.count());
  MPI_Comm_free(&node);
#endif
  return placement;
}

Machine this_machine(const Communicator& ranks) {
  return {ExecutionSpace::name(), describe_device(), ranks.size(), locate_threads()};
}

std::uint64_t cpu_cores_of(const Communicator& ranks) {
  return runs_on_host ? std::uint64_t(ranks.sum(HostThreads().concurrency())) : 0;
}

int default_threads() {
  const Placement place = locate(1, allowed_cpus());
  for (const char* choice :
       {"OMP_NUM_THREADS", "KOKKOS_NUM_THREADS", "OMP_PROC_BIND", "OMP_PLACES"}) {
    if (std::getenv(choice) != nullptr) return 0;
  }
  return std::clamp(place.node_cpus / place.node_ranks, 1, int(place.cpus.count()));
}

std::optional<std::string> crowding_warning(const Placement& placement) {
  const std::string rebind = "start with 'mpirun --bind-to none' or 'srun --cpus-per-task'.";
  if (placement.node_threads > 1 && placement.node_cpus == 1) {
    return concat("all ", placement.node_threads, " threads on a node are pinned to one core (CPU ",
                  cpu_list(placement.cpus), "), so they take turns. Check OMP_PLACES, or ", rebind);
  }
  if (placement.node_threads > placement.node_cpus) {
    return concat("the cores are oversubscribed: a node runs ", placement.node_threads,
                  " threads (ranks x threads) on ", placement.node_cpus,
                  " CPUs. Use fewer ranks, or a lower OMP_NUM_THREADS.");
  }
  if (placement.threads > int(placement.cpus.count())) {
    return concat("the cores are oversubscribed: a rank's ", placement.threads,
                  " threads are pinned to CPUs ", cpu_list(placement.cpus),
                  ". Lower OMP_NUM_THREADS, or ", rebind);
  }
  return std::nullopt;
}

std::string cpu_list(const CpuSet& cpus) {
  std::string list;
  for (std::size_t cpu = 0; cpu < cpus.size(); ++cpu) {
    if (!cpus[cpu]) continue;
    const std::size_t first = cpu;
    while (cpu + 1 < cpus.size() && cpus[cpu + 1]) ++cpu;
    list += concat(list.empty() ? "" : ",", first, cpu > first ? concat("-", cpu) : "");
  }
  return list;
}

std::string cpu_model() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    const std::size_t colon = line.find(": ");
    if (line.rfind("model name", 0) == 0 && colon != std::string::npos) {
      return line.substr(colon + 2);
    }
  }
  return "unknown";
}

std::string environment_text(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "unset";
}

}  // namespace fracwalk
