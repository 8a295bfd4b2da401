// What the environment says of the launcher that started this process.
#pragma once

#include <optional>
#include <string>

#include "fracwalk/core/error.hpp"

namespace fracwalk {

struct JobLauncher {
  /// A setting that shows other processes, such as "PMI_SIZE=4". Empty where there only may be.
  std::string evidence = {};
  bool is_srun_without_pmix = false;

  /// For a process that cannot reach those others.
  [[nodiscard]] InputError refusal() const;
};

/// Empty for a process that is alone. That does without MPI, which is slow to start, and aborts in
/// a Slurm step or over settings such as a TMPDIR that cannot be written.
std::optional<JobLauncher> find_launcher();

}  // namespace fracwalk
