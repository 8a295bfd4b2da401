#include "fracwalk/walk/model/head.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/walk/graph/spread.hpp"

namespace fracwalk {

Head sum_head(const Queue& queue, const Matrix& p, const std::vector<double>& u,
              const StepWeights& weights, std::uint32_t steps) {
  std::vector<Ordinal> start_nodes;
  std::vector<double> start_values;
  double allowance = 0;
  for (Ordinal i = 0; i < p.numRows(); ++i) {
    if (u[i] == 0) continue;
    start_nodes.push_back(i);
    start_values.push_back(u[i]);
    allowance += 0x1p-50 * std::abs(u[i]) / steps;
  }
  const Index most_nodes = p.numRows();

  const auto times = Index(weights.size());
  std::vector<double> by_step((steps + 1) * times);
  for (Index time = 0; time < times; ++time) {
    const std::size_t known = std::min<std::size_t>(steps + 1, weights[time].size());
    for (std::size_t n = 0; n < known; ++n) by_step[n * times + time] = weights[time][n];
  }

  const Vector q = to_device("fracwalk::head::weights", by_step);
  const Array<Ordinal> from = to_device("fracwalk::head::start", start_nodes);
  const Vector start = to_device("fracwalk::head::start", start_values);
  const MatrixRows rows(p);
  const SpreadRoom room(most_nodes, Index(p.nnz()), 1);
  // Only what the vector reaches is touched. The last row takes the vector itself.
  const Vector sums = Queue::unfilled<double>("head::sums", (times + 1) * most_nodes);
  const Vector size_and_work = Queue::unfilled<double>("head::size", 2);
  queue.for_each(
      "head::sum", 1, KOKKOS_LAMBDA(Index) {
        Spread spread(rows, room, 0);
        spread.clear();
        for (std::size_t k = 0; k < from.size(); ++k) spread.add(from(k), start(k));
        std::uint32_t size = 0;
        for (std::uint32_t n = 0; n <= steps; ++n) {
          if (n > 0) spread.step(n * allowance);
          const double* values = spread.values();
          for (Index time = 0; time < times; ++time) {
            double* sum = &sums(time * most_nodes);
            const double weight = q(n * times + time);
            for (std::uint32_t k = size; k < spread.size(); ++k) sum[k] = 0;
            for (std::uint32_t k = 0; k < spread.size(); ++k) sum[k] += weight * values[k];
          }
          size = spread.size();
        }
        for (std::uint32_t k = 0; k < size; ++k) sums(times * most_nodes + k) = spread.values()[k];
        size_and_work(0) = size;
        size_and_work(1) = spread.work() * (1 + double(times) / 16);
      });

  const auto size = Index(Queue::element(size_and_work, 0));
  const auto row = [&](const auto& array, Index number) {
    return to_host(
        Kokkos::subview(array, std::pair(number * most_nodes, number * most_nodes + size)));
  };
  const std::vector<std::uint32_t> nodes = row(room.integers, 0);
  Head head{{nodes.begin(), nodes.end()}, row(sums, times), {}, Queue::element(size_and_work, 1)};
  for (Index time = 0; time < times; ++time) {
    const std::vector<double> sum = row(sums, time);
    head.sums.insert(head.sums.end(), sum.begin(), sum.end());
  }
  return head;
}

}  // namespace fracwalk
