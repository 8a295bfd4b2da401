#include "fracwalk/walk/model/series.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/walk/tables/step_weights.hpp"

namespace fracwalk {

double weight_count(const WalkProblem& problem, double rate) {
  double count = 0;
  for (const Term& term : problem.terms) {
    count = std::max(count, expansion_terms(term, {0, rate, 0}, weight_accuracy));
  }
  return count;
}

double mean_steps(const WalkProblem& problem, double rate) {
  return rate * problem.horizon() / std::tgamma(1 + problem.alpha);
}

Series make_series(const Queue& queue, const WalkProblem& problem, const StepRows& p) {
  const Ellipse circle = step_circle(p.rate, p.decay);
  Series series{p, {}};
  for (const Term& term : problem.terms) {
    const auto pause = [&] { queue.heed_stop(); };
    auto& by_time = series.weights.emplace_back();
    // With a memory, a loss can favour paths far shorter than `step_weights` expects.
    const bool is_smooth = circle.half_width > 0 && (term.symbol.is_power() || circle.right == 0);
    if (term.is_timed || !is_smooth) by_time = expand(term, circle, weight_accuracy, pause);
    for (std::size_t time = by_time.size(); time < problem.times.size(); ++time, pause()) {
      const double now = problem.times[time];
      by_time.push_back(step_weights(term.function(now, circle),
                                     circle.scaled(term.symbol.horizon(now)),
                                     expansion_terms_at(term, now, circle, weight_accuracy)));
    }
    for (std::vector<double>& q : by_time) clear_first_noise(q);
  }
  return series;
}

bool Series::sums_first_term(const Plan& plan, std::size_t term, std::size_t time) const {
  return plan.estimator == Estimator::every_step || weights[term][time].size() == 1;
}

StepWeights Series::walked(const Plan& plan, std::size_t term) const {
  StepWeights rest;
  for (const std::vector<double>& q : weights[term]) {
    const std::size_t summed = std::min<std::size_t>(plan.exact_steps[term], q.size() - 1);
    rest.push_back(
        {q.data() + summed, q.size() - summed, sums_first_term(plan, term, rest.size())});
  }
  return rest;
}

std::vector<StepWeights> Series::walked(const Plan& plan) const {
  std::vector<StepWeights> by_term(weights.size());
  for (std::size_t term = 0; term < weights.size(); ++term) by_term[term] = walked(plan, term);
  return by_term;
}

}  // namespace fracwalk
