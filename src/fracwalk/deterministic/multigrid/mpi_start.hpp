// hypre calls MPI even on one rank, and a process that runs alone has mostly not started it.
#pragma once

#include <mpi.h>

namespace fracwalk {

/// False where MPI has ended, is not for this thread, or is yet to be started among the several
/// processes of a launcher.
bool can_use_mpi();

/// MPI_COMM_SELF. Where MPI has not been started, it is now, for this process alone and until exit.
MPI_Comm own_communicator();

}  // namespace fracwalk
