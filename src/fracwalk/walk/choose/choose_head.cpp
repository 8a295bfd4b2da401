#include "fracwalk/walk/choose/choose_head.hpp"

#include <cmath>

namespace fracwalk {
namespace {

/// One thread sums the head, and heeds no signal meanwhile.
constexpr double longest_head_ns = 1e9;
/// The errors must stay far above those of the exact part, which they leave out.
constexpr double least_walked_share = 1e-3;
/// A smaller system is walked in a moment, and is mostly there to try the walk.
constexpr Ordinal least_nodes = 1000;

class HeadChooser {
 public:
  HeadChooser(Series& series, std::size_t term, const Term& whole, double walk_ns,
              bool has_tolerance, bool full_vector)
      : series_(series),
        term_(term),
        walk_ns_(walk_ns),
        has_tolerance_(has_tolerance),
        smoothing_power_(full_vector ? 0 : 0.25),
        tails_(series.weights(term).back().size()),
        start_(whole.shape) {
    const std::vector<double>& q = series.weights(term).back();
    for (std::size_t n = q.size() - 1; n-- > 0;) tails_[n] = tails_[n + 1] + std::abs(q[n + 1]);
  }

  std::uint32_t choose() {
    // As far as even a dense vector could go, if that takes much off the paths.
    const double step_ns = double(series_.p().nnz() + series_.p().numRows()) * work_ns;
    std::uint32_t steps = 1;
    while (walked_share(steps + 1) > least_walked_share &&
           (steps + 1) * step_ns <= budget_ns(walked_share(steps + 1))) {
      ++steps;
    }
    if (walked_share(steps) > 0.8) steps = 1;
    if (step_ns > budget_ns(1) && start_.width() > 1e-3 * series_.p().numRows()) return 0;
    while (steps > 0 && !lowers_variance(steps)) steps /= 2;
    // A sparse one goes farther.
    while (steps > 0 &&
           4 * work_ * work_ns <=
               budget_ns(walked_share(steps) * std::pow(variance_, smoothing_power_)) &&
           lowers_variance(2 * steps)) {
      steps *= 2;
    }
    return steps;
  }

 private:
  /// Of Σ |q_n|.
  [[nodiscard]] double walked_share(std::uint32_t steps) const {
    return steps < tails_.size() && steps <= max_leap && tails_[0] > 0 ? tails_[steps] / tails_[0]
                                                                       : 0;
  }

  /// With a tolerance, a lower variance shortens the walk.
  [[nodiscard]] double budget_ns(double variance) const {
    return std::min((has_tolerance_ ? variance : 1) * walk_ns_ / 8, longest_head_ns);
  }

  /// A score's size goes with the q_n that are left, and with the roughness of the vector.
  bool lowers_variance(std::uint32_t steps) {
    if (!(walked_share(steps) > least_walked_share)) return false;
    const Head& head = series_.head(term_, steps);
    const Norms last(head.last);
    const double variance = walked_share(steps) * last.squares / start_.squares;
    if (!(variance < 0.9 * variance_) ||
        !(walked_share(steps) * last.sum / start_.sum > least_walked_share)) {
      return false;
    }
    variance_ = variance;
    work_ = head.work;
    return true;
  }

  Series& series_;
  std::size_t term_;
  double walk_ns_;
  bool has_tolerance_;
  /// How far a smoother vector shortens the walk. A field's worst cell gains little from it.
  double smoothing_power_;
  std::vector<double> tails_;
  Norms start_;
  double variance_ = 1;
  double work_ = 0;
};

}  // namespace

void choose_head(Workbench& bench, const Options& options, Plan& plan) {
  // A Spread counts entries in 32 bits.
  if (bench.problem().nodes() < least_nodes || bench.series(plan).p().nnz() > 0xffffffff) return;
  const Workload load = predict_workload(bench, plan, options);
  const double leap = options.stride > 0 ? options.stride : 32;
  const double walk_ns = load.paths(leap) * (18 + 15 * load.steps / leap);
  for (std::size_t term = 0; term < plan.exact_steps.size(); ++term) {
    plan.exact_steps[term] =
        HeadChooser(bench.series(plan), term, bench.problem().terms[term], walk_ns,
                    load.paths_at_endpoint > 0, bench.problem().full_vector())
            .choose();
  }
}

}  // namespace fracwalk
