// Running a plan's kernel on batches, and folding their slabs into moments.
#pragma once

#include <memory>
#include <vector>

#include "fracwalk/walk/tables/walk_tables.hpp"

namespace fracwalk {

/// How many copies of the tally's cells a launcher holds.
struct TallySize {
  std::size_t slabs;
  std::size_t moments;
};

TallySize cpu_tally_size(const Queue& queue, const Plan& plan, const TallyLayout& layout);

/// With the rank's total.
double tally_bytes(const Queue& queue, const Plan& plan, const TallyLayout& layout, Launch launch);

/// Holds this rank's moments. The tables must outlive it.
class Launcher {
 public:
  virtual ~Launcher() = default;

  /// How many of the batches that are `left` to walk next. `timely_paths` would keep to the time of
  /// a round, and no more than `most_paths` may be taken for the sake of speed alone.
  [[nodiscard]] virtual std::uint64_t round_size(const BatchRange& left, double timely_paths,
                                                 double most_paths) const = 0;

  /// One launch, of at most the batches that `round_size` allows.
  virtual WalkCounts walk(const BatchRange& batches) = 0;
  [[nodiscard]] virtual std::uint64_t threads_for(const BatchRange& batches) const = 0;

  /// Moves the moments of all batches walked since the last call into `total`.
  void drain_into(std::vector<Moments>& total);

 protected:
  Launcher(const Queue& queue, const WalkTables& tables, const TallySize& size);

  Queue queue_;
  const WalkTables& tables_;
  Array<std::uint64_t> slabs_;
  Array<Moments> moments_;
};

std::unique_ptr<Launcher> make_cpu_launcher(const Queue& queue, const WalkTables& tables);
std::unique_ptr<Launcher> make_gpu_launcher(const Queue& queue, const WalkTables& tables);

}  // namespace fracwalk
