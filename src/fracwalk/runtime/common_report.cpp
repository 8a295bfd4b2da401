#include "fracwalk/runtime/common_report.hpp"

#include "fracwalk/runtime/build_info.hpp"

namespace fracwalk {
namespace {

JsonText describe(const Timers& timers) {
  return JsonText::object({{"setup", describe(timers.setup)},
                           {"solve", describe(timers.solve)},
                           {"tables", describe(timers.tables)},
                           {"survey", describe(timers.survey)},
                           {"plan", describe(timers.plan)},
                           {"walk", describe(timers.walk)},
                           {"reduce", describe(timers.reduce)}});
}

JsonText describe(const Machine& machine) {
  const JsonText binding = JsonText::object({{"cpus", cpu_list(machine.placement.cpus)},
                                             {"OMP_PROC_BIND", environment_text("OMP_PROC_BIND")},
                                             {"OMP_PLACES", environment_text("OMP_PLACES")}});
  return JsonText::object({{"cpu", cpu_model()},
                           {"device", machine.device},
                           {"ranks_on_node", machine.placement.node_ranks},
                           {"cpus_on_node", machine.placement.node_cpus},
                           {"binding", binding}});
}

JsonText describe(const BuildInfo& build) {
  return JsonText::object({{"version", build.version},
                           {"commit", build.commit},
                           {"type", build.type},
                           {"compiler", build.compiler},
                           {"flags", build.flags},
                           {"kokkos", build.kokkos},
                           {"kokkos_kernels", build.kokkos_kernels},
                           {"mpi", build.mpi}});
}

JsonText as_benchmark(const RunFacts& run) {
  const std::vector<std::string> broken = broken_rules(run);
  return JsonText::object({{"suite", run.tag.suite},
                           {"reference", reference_verdict(run)},
                           {"valid", broken.empty()},
                           {"broken_rules", JsonText::list(broken)}});
}

double rate(std::uint64_t count, double seconds) {
  return seconds > 0 ? double(count) / seconds : 0;
}

}  // namespace

Spread spread_over(const Communicator& ranks, double value) {
  return {ranks.min(value), ranks.sum(value) / ranks.size(), ranks.max(value)};
}

JsonText describe(const Spread& spread) {
  return JsonText::object({{"min", spread.min}, {"mean", spread.mean}, {"max", spread.max}});
}

JsonText::Members common_report(const Machine& machine, const RunFacts& run, const Timers& timers) {
  const std::uint64_t walked = run.paths - run.resumed_paths;
  return {{"backend", machine.backend},
          {"ranks", machine.ranks},
          {"threads", machine.placement.threads},
          {"unknowns", run.unknowns},
          {"paths", run.paths},
          {"look_ups", run.look_ups},
          {"paths_per_second", rate(walked, timers.solve.max)},
          {"walk_paths_per_second", rate(walked, timers.walk.max)},
          {"unknowns_per_second", rate(run.unknowns, timers.solve.max)},
          {"paths_checksum", run.walks ? JsonText(in_hex(run.checksum)) : JsonText()},
          {"benchmark", as_benchmark(run)},
          {"timers", describe(timers)},
          {"machine", describe(machine)},
          {"build", describe(build_info())}};
}

}  // namespace fracwalk
