#include "fracwalk/runtime/run_rules.hpp"

#include <algorithm>
#include <iomanip>

#include "fracwalk/core/fixed_plan.hpp"
#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

constexpr double least_seconds = 60;
constexpr std::uint64_t least_batches_a_core = 5;

/// The checksums of earlier suites are those of their own release.
bool has_checksum(const BenchmarkTag& tag) {
  return tag.suite == current_suite && tag.reference_paths > 0;
}

void check_deck(const RunFacts& run, std::vector<std::string>& broken) {
  const BenchmarkTag& tag = run.tag;
  if (tag.suite != current_suite) {
    broken.push_back(concat("The deck must be one of suite ", current_suite, "."));
  }
  for (const std::string& key : tag.changed_keys()) {
    broken.push_back(concat("The deck must stay as it is, but ", key, " was set."));
  }
  if (tag.is_sized_by_memory) {
    broken.emplace_back("The problem must have a fixed size, but problem.memory_share sets it.");
  }
  if (run.unknowns < tag.least_unknowns) {
    broken.push_back(concat("The problem must have at least ", tag.least_unknowns, " unknowns."));
  }
}

void check_walk(const RunFacts& run, std::vector<std::string>& broken) {
  if (run.solve_seconds < least_seconds) {
    broken.push_back(concat("The solve must take at least ", least_seconds, " s, but took ",
                            rounded(run.solve_seconds), " s. Raise run.paths."));
  }
  const std::uint64_t least_paths = least_batches_a_core * run.batch_paths * run.cpu_cores;
  if (run.paths_an_entry < least_paths) {
    broken.push_back(concat("Each core must have ", least_batches_a_core,
                            " batches. Raise run.paths to ", least_paths, "."));
  }
  if (run.resumed_paths > 0) broken.emplace_back("The run must not be resumed.");

  const std::optional<std::uint64_t> checksum =
      run.paths_an_entry == run.tag.reference_paths ? run.checksum : run.checksum_of_reference_run;
  if (has_checksum(run.tag) && checksum && in_hex(*checksum) != run.tag.reference_checksum) {
    broken.push_back(concat("The checksum of ", run.tag.reference_paths, " paths must be ",
                            run.tag.reference_checksum, ", but is ", in_hex(*checksum), "."));
  }
}

}  // namespace

std::vector<std::string> BenchmarkTag::changed_keys() const {
  std::vector<std::string> free{"output", "run.paths", "run.launch", "run.gpu", "run.verify"};
  if (least_unknowns > 0) free.emplace_back("problem.cells");
  std::vector<std::string> changed;
  for (const std::string& key : overridden_keys) {
    const auto holds_key = [&](const std::string& name) {
      return key == name || key.rfind(name + ".", 0) == 0;
    };
    if (std::none_of(free.begin(), free.end(), holds_key)) changed.push_back(key);
  }
  return changed;
}

bool BenchmarkTag::needs_reference_run(std::uint64_t paths) const {
  return has_checksum(*this) && paths > reference_paths && changed_keys().empty();
}

std::string in_hex(std::uint64_t checksum) {
  return concat(std::hex, std::setfill('0'), std::setw(16), checksum);
}

const char* reference_verdict(const RunFacts& run) {
  if (!has_checksum(run.tag) || run.paths_an_entry != run.tag.reference_paths) {
    return "not compared";
  }
  return in_hex(run.checksum) == run.tag.reference_checksum ? "matches" : "differs";
}

std::vector<std::string> broken_rules(const RunFacts& run) {
  std::vector<std::string> broken;
  check_deck(run, broken);
  if (run.walks) check_walk(run, broken);
  if (!run.is_verified) broken.emplace_back("The run must end well, and pass its verification.");
  return broken;
}

}  // namespace fracwalk
