// MPI, alive for the life of an object. A process that is alone does without it.
#pragma once

#include <optional>

#include "fracwalk/core/communicator.hpp"
#include "fracwalk/runtime/launcher.hpp"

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

}  // namespace fracwalk
