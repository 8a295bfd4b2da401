#include "fracwalk/problem/formula/time_factors.hpp"

#include <algorithm>
#include <memory>

#include "fracwalk/problem/formula/bounds.hpp"

namespace fracwalk {

void set_time_factors(const ProblemSpec& spec, System& system) {
  auto source = system.timed_sources.begin();
  for (const SourceTerm& term : spec.more_sources) {
    if (term.in_time.constant()) continue;
    const auto factor = std::make_shared<Evaluator>(term.in_time, term.key + ".in_time");
    source->in_time = [factor](double time) { return factor->at_time(time); };
    const Expression expression = expression_of(term.in_time.text());
    source->known.bounds = [expression](double first, double last) {
      return bounds_of(expression, first, last);
    };
    (source++)->known.identity = canonical_text(expression);
  }
}

void check_time_factors(const ProblemSpec& spec, const std::vector<double>& times) {
  constexpr int tries = 100;
  const double last = *std::max_element(times.begin(), times.end());
  for (const SourceTerm& term : spec.more_sources) {
    Evaluator factor(term.in_time, term.key + ".in_time");
    for (int k = 0; k < tries && last > 0; ++k) factor.at_time(last * (k + 0.4) / tries);
  }
}

}  // namespace fracwalk
