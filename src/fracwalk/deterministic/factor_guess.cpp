#include "fracwalk/deterministic/factor_guess.hpp"

#include <algorithm>
#include <vector>

#include "fracwalk/core/device_matrix.hpp"

namespace fracwalk {
namespace {

/// A body that has more is so slender that its factors cost little.
constexpr int most_levels = 4096;

double level_seconds(double width) {
  return price::seconds(price::cubed_level_width) * width * width * width;
}

}  // namespace

double separator_seconds(double width) {
  return price::seconds(price::widest_level_cubed) * width * width * width;
}

double guessed_factor_seconds(const HostMatrix& a) {
  std::vector<bool> is_seen(a.rows);
  std::vector<Ordinal> found;
  double seconds = 0;
  double widest = 0;
  for (Ordinal start = 0; start < a.rows; ++start) {
    if (is_seen[start]) continue;
    is_seen[start] = true;
    found.push_back(start);
    for (std::size_t next = found.size() - 1; next < found.size();) {
      const std::size_t level_end = found.size();
      seconds += level_seconds(double(level_end - next));
      widest = std::max(widest, double(level_end - next));
      for (; next < level_end; ++next) {
        for (Offset k = a.row_start[found[next]]; k < a.row_start[found[next] + 1]; ++k) {
          if (!is_seen[a.column[k]]) found.push_back(a.column[k]);
          is_seen[a.column[k]] = true;
        }
      }
    }
  }
  return std::max(seconds, separator_seconds(widest));
}

double guessed_factor_seconds(const Queue& queue, const Matrix& a, double enough) {
  const MatrixRows rows(a);
  const Index count = a.numRows();
  const double from_end = queue.max_of(
      "factor_guess::start", count,
      KOKKOS_LAMBDA(Index i) { return rows.start[i + 1] - rows.start[i] > 1 ? count - i : 0; });
  if (from_end == 0) return 0;
  const Array<int> is_seen = queue.filled<int>("factor_guess::seen", count);
  const Array<Ordinal> found = Queue::unfilled<Ordinal>("factor_guess::found", count);
  const Array<Ordinal> total = queue.filled<Ordinal>("factor_guess::total", 1, 1);
  const auto start = Ordinal(count - Index(from_end));
  Kokkos::deep_copy(Kokkos::subview(found, 0), start);
  Kokkos::deep_copy(Kokkos::subview(is_seen, start), 1);

  double seconds = 0;
  double widest = 0;
  Index first = 0;
  for (int level = 0; level < most_levels && std::max(seconds, separator_seconds(widest)) <= enough;
       ++level) {
    const Index width = Queue::element(total, 0) - first;
    if (width == 0) break;
    seconds += level_seconds(double(width));
    widest = std::max(widest, double(width));
    queue.for_each(
        "factor_guess::level", width, KOKKOS_LAMBDA(Index place) {
          const Ordinal i = found(first + place);
          for (Offset k = rows.start[i]; k < rows.start[i + 1]; ++k) {
            const Ordinal j = rows.column[k];
            if (is_seen(j) != 0 || Kokkos::atomic_exchange(&is_seen(j), 1) != 0) continue;
            found(Kokkos::atomic_fetch_add(&total(0), 1)) = j;
          }
        });
    first += width;
  }
  return std::max(seconds, separator_seconds(widest));
}

}  // namespace fracwalk
