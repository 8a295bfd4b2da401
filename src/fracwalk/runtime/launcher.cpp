#include "fracwalk/runtime/launcher.hpp"

#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <initializer_list>
#include <string_view>

#include "fracwalk/core/config.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/number.hpp"
#include "fracwalk/runtime/build_info.hpp"

namespace fracwalk {
namespace {

struct CountSetting {
  std::string text;
  double value;
};

/// The first of these variables that holds a number.
std::optional<CountSetting> first_count(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    const char* text = std::getenv(name);
    const std::optional<double> value = text != nullptr ? parse_real(text) : std::nullopt;
    if (value) return CountSetting{concat(name, "=", text), *value};
  }
  return std::nullopt;
}

/// Slurm's own variables say nothing here: a batch script has them too.
bool has_mark_of_a_launcher() {
  for (char** setting = environ; *setting != nullptr; ++setting) {
    const std::string_view name(*setting, std::strcspn(*setting, "="));
    if (name.rfind("SLURM_", 0) == 0) continue;
    for (const char* mark : {"RANK", "PMI", "PROCID", "ALPS_APP_PE", "MP_CHILD"}) {
      if (name.find(mark) != std::string_view::npos) return true;
    }
  }
  return false;
}

}  // namespace

InputError JobLauncher::refusal() const {
  const std::string cause =
      FRACWALK_WITH_MPI
          ? concat("its MPI (", build_info().mpi, ") cannot reach them. Start it with ",
                   "the mpirun of that MPI, or with an srun --mpi that suits it.")
          : "this build has no MPI. Build it with MPI, or start one process.";
  return {"fracwalk", 0,
          concat("a launcher started several processes (", evidence, "), and each would run the ",
                 "whole job alone, since ", cause,
                 " If each is meant to run alone, set FRACWALK_HAS_RANKS=0.")};
}

std::optional<JobLauncher> find_launcher() {
  const auto choice = first_count({"FRACWALK_HAS_RANKS"});
  if (choice && choice->value == 0) return std::nullopt;

  // Slurm's come last, since the others may start their processes within one of its steps.
  const auto size = first_count({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE",
                                 "JSM_NAMESPACE_SIZE", "FLUX_JOB_SIZE"});
  const auto rank = first_count({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID",
                                 "ALPS_APP_PE", "MP_CHILD", "SLURM_PROCID"});
  const bool is_in_step = first_count({"SLURM_STEP_ID", "SLURM_STEPID"}).has_value();
  const auto tasks = is_in_step ? first_count({"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"})
                                : first_count({"SLURM_STEP_NUM_TASKS"});
  const auto& processes = size ? size : tasks;

  JobLauncher launcher;
  if (processes && processes->value > 1) {
    launcher.evidence = processes->text;
  } else if (!size && rank && rank->value > 0) {
    launcher.evidence = rank->text;
  } else if (!choice && (processes || !has_mark_of_a_launcher())) {
    return std::nullopt;
  }
  launcher.is_srun_without_pmix =
      !choice && tasks && tasks->value > 1 &&
      !first_count({"PMIX_RANK", "OMPI_COMM_WORLD_SIZE", "FLUX_JOB_SIZE"});
  return launcher;
}

}  // namespace fracwalk
