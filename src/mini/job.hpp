// The mini-app's stages: deck → job → sums → verdict.
#pragma once

#include "fracwalk/walk/launch/launch.hpp"
#include "fracwalk/walk/tables/leaps.hpp"
#include "mini/deck.hpp"

namespace fracwalk::mini {

/// y = E_α(A t^α) u, and how to walk it.
struct Job {
  Matrix a;
  bool is_symmetric = true;
  Vector initial;  ///< Of ones and zeros.
  double alpha = 1;
  double horizon = 0;            ///< t^α.
  std::vector<Ordinal> entries;  ///< Empty for the full vector.

  bool is_classic = false;
  FixedPlan plan;
  LaunchShape shape;
  BatchRange batches{};  ///< Of all ranks.
  std::uint64_t seed = 1;
  bool verifies = true;
  std::uint64_t reference_paths = 0;
  std::string reference_checksum;
};

Job read_job(const Queue& queue, Deck& deck, int ranks_on_node);

/// Sets the job's matrix to `scale` times that of a Matrix Market file.
void read_matrix(const std::string& file, double scale, Job& job);

/// A kernel that is ready to launch, with the memory that it points into.
struct Tables {
  Leaps starts;
  Leaps powers;
  std::unique_ptr<Launcher> launcher;
  ScoreBounds bounds{1, 1};  ///< In the units of y.
  long double unit = 1;      ///< Of the tally.
};

Tables build_tables(const Queue& queue, const Job& job);

struct Verdict {
  const char* status = "unchecked";  ///< Or "passed" or "failed".
  double worst_ratio = 0;            ///< The largest error, as a share of what chance allows.
  double resolution = 1;             ///< What chance allows, as a share of the value. At most 1.
};

/// Compares the sums of all ranks with a series that takes no path.
Verdict verify(const Queue& queue, const Job& job, const Tables& tables,
               const std::vector<Moments>& cells);

}  // namespace fracwalk::mini
