// What both choosing a plan and building it need. Each part is made when first asked for, and kept.
#pragma once

#include <map>
#include <optional>

#include "fracwalk/walk/graph/distances.hpp"
#include "fracwalk/walk/model/series.hpp"
#include "fracwalk/walk/tables/variance_growth.hpp"

namespace fracwalk {

class Workbench {
 public:
  Workbench(const WalkProblem& problem, const Options& options)
      : problem_(problem), byte_limit_(1e6 * options.table_megabytes) {}

  [[nodiscard]] const WalkProblem& problem() const { return problem_; }
  /// For the rungs above the first.
  [[nodiscard]] double byte_limit() const { return byte_limit_; }

  [[nodiscard]] const JumpProcess& jump_process();
  [[nodiscard]] Series& series(const Plan& plan);
  [[nodiscard]] std::vector<SampledTerm> sampled_terms(const Plan& plan) {
    return plan.walk == WalkKind::stride ? series(plan).sampled_terms(plan)
                                         : sample_whole(problem_);
  }
  /// Empty unless the plan renumbers.
  [[nodiscard]] const Numbering& numbering(const Plan& plan);
  [[nodiscard]] Ladder& ladder(const Plan& plan);
  /// The plan's rungs, as far as they fit the limit.
  [[nodiscard]] RungTables rungs(const Plan& plan);
  /// For the stride walk this builds the rungs.
  [[nodiscard]] VarianceGrowth growth(const Plan& plan);

 private:
  const WalkProblem& problem_;
  double byte_limit_;
  std::optional<JumpProcess> jump_process_;
  std::optional<Series> series_;
  Numbering numbering_;
  std::optional<Ladder> ladder_;
  std::optional<VarianceGrowth> jump_growth_;
  std::map<std::vector<std::uint32_t>, VarianceGrowth> growths_;  ///< By the leg and the rungs.
};

/// Values by node, in the numbering of the tables.
std::vector<double> in_table_order(const Numbering& numbering, std::vector<double> values);

}  // namespace fracwalk
