#include "fracwalk/runtime/mpi_session.hpp"

#include <algorithm>
#include <cstdlib>

#include "fracwalk/runtime/machine.hpp"

namespace fracwalk {
namespace {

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

}  // namespace fracwalk
