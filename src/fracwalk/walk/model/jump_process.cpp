#include "fracwalk/walk/model/jump_process.hpp"

#include <cmath>

#include "fracwalk/core/random.hpp"
#include "fracwalk/special/samplers.hpp"

namespace fracwalk {

// A long path is cut short and scaled up.
double mean_jumps(const Queue& queue, const WalkProblem& problem,
                  const std::vector<Ordinal>& starts) {
  // A path that starts among tiny cells leaves them, or is absorbed, only after a while.
  const Index most_work = problem.is_classic ? 5000 : 25'000;
  const double least_sum = problem.is_classic ? 0 : 1;
  const double horizon = problem.horizon() / std::tgamma(1 + problem.alpha);
  const Array<Ordinal> from = to_device("fracwalk::pilot", starts);
  const StepRows jumps = jump_rows(problem);
  const auto jumps_of = KOKKOS_LAMBDA(Index path) {
    Random random{scramble(path)};
    Ordinal node = from(path);
    double clock = 0;
    double count = 0;
    for (Index work = 0; work < most_work; ++count) {
      clock += exponential(random.uniform()) / jumps.rate_of(node);
      if (clock >= horizon) return count;
      work += jumps.most_entries(node);
      node = column_at(jumps, node, random.uniform() * larger(least_sum, jumps.absolute_sum(node)));
      if (node < 0) return count;
    }
    return count * (horizon / clock);
  };
  const auto paths = Index(starts.size());
  double sum = 0;
  for (const double count : to_host(queue.array_of<double>("pilot::jumps", paths, jumps_of))) {
    sum += count;
  }
  return sum / double(paths);
}

}  // namespace fracwalk
