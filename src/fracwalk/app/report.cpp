#include "fracwalk/app/report.hpp"

#include <iomanip>
#include <nlohmann/json.hpp>

#include "fracwalk/app/build_info.hpp"
#include "fracwalk/core/fixed_plan.hpp"
#include "fracwalk/core/hash.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

using Json = nlohmann::ordered_json;

Json describe(const Setting& setting) {
  if (setting.kind == Setting::Kind::literal) return Json::parse(setting.text);
  if (setting.kind == Setting::Kind::text) return setting.text;
  if (setting.kind == Setting::Kind::list) {
    Json items = Json::array();
    for (const Setting& item : setting.children) items.push_back(describe(item));
    return items;
  }
  Json::object_t members;
  // Appends without a search for the key, which would take quadratic time.
  for (const Setting& member : setting.children)
    members.emplace_back(member.name, describe(member));
  return members;
}

Json describe(const Spread& spread) {
  return {{"min", spread.min}, {"mean", spread.mean}, {"max", spread.max}};
}

Json describe(const RunRecord::Timers& timers) {
  return {{"setup", describe(timers.setup)},   {"solve", describe(timers.solve)},
          {"tables", describe(timers.tables)}, {"survey", describe(timers.survey)},
          {"plan", describe(timers.plan)},     {"walk", describe(timers.walk)},
          {"reduce", describe(timers.reduce)}};
}

Json describe(const Strategy& strategy) {
  return {{"name", strategy.name},
          {"direction", strategy.direction},
          {"stride", strategy.stride},
          {"mean_steps", strategy.mean_steps},
          {"batch_paths", strategy.batch_paths},
          {"table_bytes", strategy.table_bytes},
          {"tally_bytes", strategy.tally_bytes},
          {"variance_growth", strategy.variance_growth},
          {"exact_steps", strategy.exact_steps},
          {"steps_a_score", strategy.steps_a_score},
          {"sorts_paths", strategy.sorts_paths}};
}

Json describe(const Result::Launches& launches) {
  return {{"count", launches.count},
          {"least_threads", launches.least_threads},
          {"most_threads", launches.most_threads},
          {"last_rounds", launches.last_rounds}};
}

Json describe(const Verification& verification) {
  return {{"status", name_of(verification.status)},  {"max_abs_error", verification.max_abs_error},
          {"worst_ratio", verification.worst_ratio}, {"sensitivity", verification.sensitivity},
          {"reference", verification.reference},     {"reason", verification.reason}};
}

Json describe(const Machine& machine) {
  return {{"cpu", cpu_model()},
          {"device", machine.device},
          {"ranks_on_node", machine.placement.node_ranks},
          {"cpus_on_node", machine.placement.node_cpus},
          {"binding",
           {{"cpus", cpu_list(machine.placement.cpus)},
            {"OMP_PROC_BIND", environment_text("OMP_PROC_BIND")},
            {"OMP_PLACES", environment_text("OMP_PLACES")}}}};
}

Json describe(const BuildInfo& build) {
  return {{"version", build.version},
          {"commit", build.commit},
          {"type", build.type},
          {"compiler", build.compiler},
          {"flags", build.flags},
          {"kokkos", build.kokkos},
          {"kokkos_kernels", build.kokkos_kernels},
          {"mpi", build.mpi}};
}

Json seconds_of(const RunRecord& record) {
  return {{"setup", record.timers.setup.max},
          {"solve", record.timers.solve.max},
          {"output", record.output_seconds},
          {"verify", record.verify_seconds},
          {"total", record.total_seconds}};
}

std::string in_hex(std::uint64_t hash) {
  return concat(std::hex, std::setfill('0'), std::setw(16), hash);
}

std::string checksum_of(const Result& result, const std::vector<std::uint64_t>& of_rows = {}) {
  return in_hex(of_rows.empty() ? hash_of(result) : Hash().add(of_rows).value());
}

Json describe(const Curves& curves) {
  Json list = Json::array();
  for (const Curve& curve : curves.list) {
    list.push_back(
        {{"name", curve.name}, {"values", curve.values}, {"std_errors", curve.std_errors}});
  }
  return list;
}

Json describe(const std::optional<SecondSolve>& second) {
  if (!second) return nullptr;
  const Result& result = second->result;
  return {{"method", name_of(result.method)},      {"choice", result.choice},
          {"strategy", describe(result.strategy)}, {"paths", result.paths},
          {"resumed_paths", result.resumed_paths}, {"seconds", second->seconds},
          {"max_std_error", result.max_std_error}, {"checksum", checksum_of(result)}};
}

Json describe(const BenchmarkTag& tag, std::uint64_t paths, const std::string& checksum) {
  if (tag.suite == 0) return nullptr;
  // The checksums of earlier suites are those of their own release.
  const char* match = checksum == tag.reference_checksum ? "matches" : "differs";
  return {{"suite", tag.suite},
          {"reference",
           tag.suite >= current_suite && paths == tag.reference_paths ? match : "not compared"}};
}

}  // namespace

std::uint64_t hash_of(const Result& result) {
  return Hash().add(result.values).add(result.std_errors).value();
}

std::string report_text(const Deck& deck, const Machine& machine, const RunRecord& record,
                        const std::vector<std::string>& warnings) {
  const Result& result = record.result;
  const bool walks = result.method != Method::deterministic;
  const std::string checksum = in_hex(result.paths_checksum);
  const Json report{{"outcome", name_of(record.outcome())},
                    {"exit_status", int(record.status)},
                    {"backend", machine.backend},
                    {"ranks", machine.ranks},
                    {"threads", machine.placement.threads},
                    {"nodes", record.size.nodes},
                    {"unknowns", record.size.unknowns},
                    {"nonzeros", record.size.nonzeros},
                    {"method", name_of(result.method)},
                    {"choice", result.choice},
                    {"estimator", walks ? name_of(result.strategy.estimator) : "none"},
                    {"strategy", describe(result.strategy)},
                    {"paths", result.paths},
                    {"resumed_paths", result.resumed_paths},
                    {"steps", result.steps},
                    {"look_ups", result.look_ups},
                    {"launches", describe(result.launches)},
                    {"seconds", seconds_of(record)},
                    {"paths_per_second", record.paths_per_second()},
                    {"walk_paths_per_second", record.walk_paths_per_second()},
                    {"max_std_error", result.max_std_error},
                    {"checksum", checksum_of(result, record.hashes_of_rows)},
                    {"paths_checksum", walks ? Json(checksum) : Json()},
                    {"times", deck.options.equation.times},
                    {"observables", describe(record.curves)},
                    {"second_solve", describe(record.second)},
                    {"benchmark", describe(deck.benchmark, deck.options.paths, checksum)},
                    {"verification", describe(record.verification)},
                    {"warnings", warnings},
                    {"timers", describe(record.timers)},
                    {"peak_memory_bytes", describe(record.peak_bytes)},
                    {"machine", describe(machine)},
                    {"build", describe(build_info())},
                    {"deck", describe(deck.settings)}};
  return report.dump(2, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace) + '\n';
}

}  // namespace fracwalk
