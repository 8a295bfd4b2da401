#include "fracwalk/walk/saved/fingerprint.hpp"

#include "fracwalk/core/hash.hpp"

namespace fracwalk {

std::vector<std::uint64_t> problem_fingerprints(const System& system, const Options& options) {
  Hash hash;
  hash.add(to_host(system.a.graph.row_map)).add(to_host(system.a.graph.entries));
  hash.add(to_host(system.a.values));
  hash.add(to_host(system.initial)).add(to_host(system.source)).add(to_host(system.mass));
  hash.add(options.equation.alpha).add(options.equation.beta).add(options.equation.times);
  hash.add(options.entries);
  // What a problem does not have adds nothing, so that older states keep their fingerprints.
  for (const TimedSource& source : system.timed_sources) {
    constexpr int samples = 4096;
    hash.add(to_host(source.shape));
    for (int k = 1; k <= samples; ++k) {
      hash.add(float(source.in_time(options.equation.times.back() * k / samples)));
    }
  }
  if (system.orders.size() > 0) hash.add(to_host(system.orders));
  const HostMatrix& weights = options.functionals;
  if (weights.rows > 0) hash.add(weights.row_start).add(weights.column).add(weights.value);
  return {hash.value()};
}

}  // namespace fracwalk
