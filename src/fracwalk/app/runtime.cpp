#include "fracwalk/app/runtime.hpp"

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <vector>

#include "fracwalk/app/start_kokkos.hpp"
#include "fracwalk/core/error.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {
namespace {

using HostSpace = Kokkos::DefaultHostExecutionSpace;

/// Left alone, each of a node's ranks would start a thread on every CPU. 0 leaves it to Kokkos.
int default_threads() {
  const Placement place = locate(1, allowed_cpus());
  for (const char* choice :
       {"OMP_NUM_THREADS", "KOKKOS_NUM_THREADS", "OMP_PROC_BIND", "OMP_PLACES"}) {
    if (std::getenv(choice) != nullptr) return 0;
  }
  return std::clamp(place.node_cpus / place.node_ranks, 1, int(place.cpus.count()));
}

void finalize_kokkos() {
  if (Kokkos::is_initialized()) Kokkos::finalize();
}

#if FRACWALK_WITH_MPI
/// Under srun without PMIx, Open MPI aborts unless it was built on one of these libraries.
bool can_start_under([[maybe_unused]] const JobLauncher& launcher) {
#ifdef OPEN_MPI
  if (!launcher.is_srun_without_pmix) return true;
  int found = 0;
  // Not finalised, since MPI may not start again after that.
  if (MPI_T_init_thread(MPI_THREAD_FUNNELED, &found) != MPI_SUCCESS) return true;
  const auto parts = {"opal_pmix_s1", "opal_pmix_s2", "opal_pmix_cray"};
  return std::any_of(parts.begin(), parts.end(), [&](const char* part) {
    return MPI_T_category_get_index(part, &found) == MPI_SUCCESS;
  });
#else
  return true;
#endif
}
#endif

/// Only the main thread calls MPI, but the library must know that there are others.
void require_thread_support([[maybe_unused]] const Communicator& ranks) {
#if FRACWALK_WITH_MPI
  if (ranks.size() == 1 || HostSpace().concurrency() == 1) return;
  int provided = 0;
  MPI_Query_thread(&provided);
  if (provided >= MPI_THREAD_FUNNELED) return;
  throw InputError(
      "fracwalk: this MPI does not allow threads. Set OMP_NUM_THREADS=1, or use an MPI that has "
      "MPI_THREAD_FUNNELED.");
#endif
}

Placement locate_threads() {
  const int threads = HostSpace().concurrency();
  std::vector<CpuSet> of_thread(threads);
  Kokkos::parallel_for("fracwalk::locate_threads",
                       Kokkos::RangePolicy<HostSpace>(0, threads).set_chunk_size(1),
                       [&](int thread) { of_thread[thread] = allowed_cpus(); });
  HostSpace().fence();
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

#if FRACWALK_WITH_MPI

MpiSession::MpiSession(int& argc, char**& argv) : launcher_(find_launcher()) {
  if (!launcher_ || !can_start_under(*launcher_)) return;
  // Without mpirun, Open MPI would start a daemon, which needs ssh and which Ctrl-C ends.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", /*overwrite=*/0);
  // PMIx's shared store is gone once a run has ended, which would abort a launched script's next.
  setenv("PMIX_MCA_gds", "hash", /*overwrite=*/0);
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  world_ = MPI_COMM_WORLD;
}

MpiSession::~MpiSession() {
  if (has_mpi_started()) MPI_Finalize();
}

void MpiSession::abort_others(int status) const {
  if (world_.size() > 1) MPI_Abort(MPI_COMM_WORLD, status);
}

#else

MpiSession::MpiSession(int& /*argc*/, char**& /*argv*/) : launcher_(find_launcher()) {}
MpiSession::~MpiSession() = default;
void MpiSession::abort_others(int /*status*/) const {}

#endif

void MpiSession::require_whole_world() const {
  if (world_.size() == 1 && launcher_ && !launcher_->evidence.empty()) throw launcher_->refusal();
}

Machine this_machine(const Communicator& ranks) {
  return {ExecutionSpace::name(), describe_device(), ranks.size(), locate_threads()};
}

KokkosSession::KokkosSession(const CommandLine& command, const Communicator& ranks) {
  const int threads = command.threads > 0 ? command.threads : default_threads();
  ranks.spread_over_devices();
  try {
    ranks.fail_together([&] {
      start_kokkos(command.kokkos_arguments, threads);
      require_thread_support(ranks);
    });
  } catch (const InputError&) {
    finalize_kokkos();
    throw;
  }
  machine_ = this_machine(ranks);
}

KokkosSession::~KokkosSession() { finalize_kokkos(); }

}  // namespace fracwalk
