#include "fracwalk/app/kokkos_session.hpp"

#include "fracwalk/app/start_kokkos.hpp"
#include "fracwalk/core/error.hpp"
#include "fracwalk/core/types.hpp"

namespace fracwalk {
namespace {

using HostSpace = Kokkos::DefaultHostExecutionSpace;

void finalize_kokkos() {
  if (Kokkos::is_initialized()) Kokkos::finalize();
}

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

}  // namespace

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
