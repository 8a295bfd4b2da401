// MPI and Kokkos, each alive for the life of an object.
#pragma once

#include <optional>
#include <string>

#include "fracwalk/app/command_line.hpp"
#include "fracwalk/app/launcher.hpp"
#include "fracwalk/app/machine.hpp"
#include "fracwalk/core/communicator.hpp"

namespace fracwalk {

class MpiSession {
 public:
  MpiSession(int& argc, char**& argv);
  ~MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

  [[nodiscard]] const Communicator& world() const { return world_; }

  /// Throws where a launcher started other processes that are not in the world.
  void require_whole_world() const;

  /// Ends the other ranks, if there are any, after a failure that they know nothing of.
  void abort_others(int status) const;

 private:
  std::optional<JobLauncher> launcher_;
  Communicator world_;
};

struct Machine {
  std::string backend;
  std::string device;  ///< As Kokkos describes it. Empty for a host backend.
  int ranks = 1;
  Placement placement;
};

/// Collective. Kokkos must have started.
Machine this_machine(const Communicator& ranks);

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
