#include <numeric>

#include "fracwalk/core/matrix_rows.hpp"
#include "fracwalk/special/expansion.hpp"
#include "mini/job.hpp"

namespace fracwalk::mini {
namespace {

constexpr double accuracy = 1e-11;

/// Σ a_k F_k(X) u, in the polynomials of `special/expansion.hpp`.
Vector series(const Queue& queue, const Job& job, const Ellipse& spectrum) {
  const std::vector<double> coefficients = expand(MittagLeffler(job.alpha), spectrum, accuracy);
  const MatrixRows a(job.a);
  const Index nodes = job.a.numRows();
  const double factor = job.horizon / spectrum.radius();
  const double shift = spectrum.centre() / spectrum.radius();
  Vector sum = queue.filled<double>("verify", nodes);
  Vector other = queue.filled<double>("verify", nodes);
  Vector now = Queue::unfilled<double>("verify", nodes);
  Kokkos::deep_copy(now, job.initial);
  for (std::size_t k = 0; k < coefficients.size(); ++k, std::swap(now, other)) {
    const double coefficient = coefficients[k];
    const double back = spectrum.flatness * (k == 1 ? 2 : 1);
    queue.for_each(
        "verify::series", nodes, KOKKOS_LAMBDA(Index i) {
          double product = 0;
          for (Offset j = a.start[i]; j < a.start[i + 1]; ++j)
            product += a.value[j] * now(a.column[j]);
          sum(i) += coefficient * now(i);
          other(i) = factor * product - shift * now(i) - back * other(i);
        });
  }
  return sum;
}

}  // namespace

Verdict verify(const Queue& queue, const Job& job, const Tables& tables,
               const std::vector<Moments>& cells) {
  // Gershgorin's circles hold the spectrum, which is real where the matrix is symmetric.
  const MatrixRows a(job.a);
  const Index nodes = job.a.numRows();
  const double left = queue.max_of(
      "verify", nodes, KOKKOS_LAMBDA(Index i) { return a.absolute_sum(i); });
  const double right = queue.max_of(
      "verify", nodes, KOKKOS_LAMBDA(Index i) { return a.absolute_sum(i) + 2 * a.diagonal(i); });
  const Ellipse spectrum =
      Ellipse{right, (left + right) / 2, job.is_symmetric ? 1.0 : 0.0}.scaled(job.horizon);
  const MittagLeffler function(job.alpha);
  const double terms = expansion_terms(function, spectrum, accuracy);
  if (job.batches.count < 30 || !(terms < max_expansion_terms)) return {};
  const std::vector<double> exact = to_host(series(queue, job, spectrum));

  // A full vector is checked by its sums over ranges, which are far sharper than any one entry.
  const TallyLayout& layout = job.shape.layout;
  const long double paths = job.batches.path_limit;
  long double squared_sizes = 0;
  for (Offset k = 0; k < job.batches.count; ++k) squared_sizes += std::pow(job.batches[k].paths, 2);
  Verdict verdict;
  for (std::size_t k = 0; k < (layout.ranges > 0 ? layout.ranges : layout.outputs); ++k) {
    const std::size_t first = layout.ranges > 0 ? layout.range_start(k) : job.entries[k];
    const std::size_t last = layout.ranges > 0 ? layout.range_start(k + 1) : first + 1;
    const double expected = std::accumulate(exact.data() + first, exact.data() + last, 0.0);
    const Moments& cell = cells[layout.ranges > 0 ? layout.range_cell(0, k) : k];
    const long double allowed =
        5 * tables.unit * std::sqrt(cell.variance(paths, squared_sizes)) +
        tables.bounds.one_path * (15 / paths + 100 * accuracy * function(spectrum.right));
    const auto ratio =
        double(std::abs(tables.unit * cell.sum.value() / paths - expected) / allowed);
    verdict.worst_ratio = std::max(verdict.worst_ratio, std::fmin(ratio, 1e99));
    verdict.resolution = std::fmin(verdict.resolution, double(allowed / std::abs(expected)));
  }
  // A check that would miss a fault of a fifth passes nothing.
  if (verdict.resolution < 0.2) verdict.status = "passed";
  if (verdict.worst_ratio > 1) verdict.status = "failed";
  return verdict;
}

}  // namespace fracwalk::mini
