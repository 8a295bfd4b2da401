// Kokkos, alive for the life of an object.
#pragma once

#include "fracwalk/app/command_line.hpp"
#include "fracwalk/core/communicator.hpp"
#include "fracwalk/runtime/machine.hpp"

namespace fracwalk {

/// Start it after MPI, so that each rank picks its own device.
class KokkosSession {
 public:
  /// Collective.
  KokkosSession(const CommandLine& command, const Communicator& ranks);
  ~KokkosSession();
  KokkosSession(const KokkosSession&) = delete;
  KokkosSession& operator=(const KokkosSession&) = delete;

  [[nodiscard]] const Machine& machine() const { return machine_; }

 private:
  Machine machine_;
};

}  // namespace fracwalk
