// Whether a run is a valid result of the benchmark (docs/benchmarks.md, "Run rules").
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace fracwalk {

/// Of a deck's `reference_value`, as a share of it.
inline constexpr double reference_value_accuracy = 1e-8;

/// What makes a deck one of a benchmark suite.
struct BenchmarkTag {
  int suite = 0;  ///< 0 for any other deck.
  std::uint64_t reference_paths = 0;
  std::string reference_checksum = {};
  std::optional<double> reference_value = {};  ///< Of the deck's one entry.
  std::uint64_t least_unknowns = 0;            ///< For a deck whose cells may be raised.

  std::vector<std::string> overridden_keys = {};
  bool is_sized_by_memory = false;

  /// The overridden keys that the rules do not allow.
  [[nodiscard]] std::vector<std::string> changed_keys() const;
  /// Whether `reference_value` is that of this run.
  [[nodiscard]] bool has_value() const { return reference_value && changed_keys().empty(); }
  /// Whether a verified run of so many paths should be followed by one of `reference_paths`, whose
  /// checksum shows that the deck and the program are as released.
  [[nodiscard]] bool needs_reference_run(std::uint64_t paths) const;
};

/// What the rules ask about.
struct RunFacts {
  BenchmarkTag tag;
  std::uint64_t unknowns = 0;
  double solve_seconds = 0;
  bool is_verified = false;  ///< The check has passed, and the run has ended well.

  bool walks = true;
  std::uint64_t paths_an_entry = 0;  ///< As asked for.
  std::uint64_t paths = 0;           ///< Over all entries.
  std::uint64_t resumed_paths = 0;
  std::uint64_t look_ups = 0;
  std::uint64_t batch_paths = 0;
  std::uint64_t cpu_cores = 0;  ///< That walked. 0 on a GPU.
  std::uint64_t checksum = 0;
  std::optional<std::uint64_t> checksum_of_reference_run = {};
};

/// As reports give a checksum.
std::string in_hex(std::uint64_t checksum);

/// "matches" or "differs" in a run of the deck's `reference_paths`. Otherwise "not compared".
const char* reference_verdict(const RunFacts& run);

/// A sentence for each.
std::vector<std::string> broken_rules(const RunFacts& run);

}  // namespace fracwalk
