#include "fracwalk/deterministic/series.hpp"

#include <Kokkos_Core.hpp>

// Needs Kokkos_Core.hpp before it in Kokkos Kernels 3.4.
#include <KokkosSparse_spmv.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/device_matrix.hpp"

namespace fracwalk {
namespace {

/// Vectors that grow this much have lost too many digits.
constexpr double hopeless_growth = 1e8;
constexpr std::size_t products_between_checks = 8;

/// Below this a product is over before a CPU's threads have woken.
constexpr Ordinal least_threaded_rows = 4097;

double largest_entry(const Vector& vector) {
  return Queue().max_of(
      "series::largest_entry", Index(vector.size()), KOKKOS_LAMBDA(Index i) {
        return std::fabs(vector(i)) < 1e300 ? std::fabs(vector(i)) : 1e300;  // NaN too
      });
}

void add_multiple(const Queue& queue, const Vector& sum, double factor, const Vector& vector) {
  double* to = sum.data();
  const double* from = vector.data();
  queue.for_each(
      "series::add", Index(sum.size()), KOKKOS_LAMBDA(Index i) { to[i] += factor * from[i]; });
}

/// y = X x + factor y.
void multiply(const Queue& queue, const Matrix& matrix, const Vector& x, double factor,
              const Vector& y) {
  if (matrix.numRows() >= least_threaded_rows) {
    return KokkosSparse::spmv("N", 1.0, matrix, x, factor, y);
  }
  const MatrixRows rows(matrix);
  queue.for_each(
      "series::multiply", matrix.numRows(), KOKKOS_LAMBDA(Index i) {
        double sum = factor * y(i);
        for (Offset k = rows.start[i]; k < rows.start[i + 1]; ++k) {
          sum += rows.value[k] * x(rows.column[k]);
        }
        y(i) = sum;
      });
}

/// The vectors F_k(X) u, one after another.
class FaberVectors {
 public:
  FaberVectors(const HostMatrix& a, const Ellipse& ellipse, const std::vector<double>& start)
      : x_(to_device("fracwalk::series::matrix", centred(a, ellipse))),
        flatness_(ellipse.flatness),
        current_(to_device("fracwalk::series::current", start)),
        previous_("fracwalk::series::previous", start.size()) {}

  [[nodiscard]] const Vector& current() const { return current_; }

  void advance() {
    multiply(queue_, x_, current_, ++degree_ == 2 ? -2 * flatness_ : -flatness_, previous_);
    std::swap(current_, previous_);
  }

 private:
  /// X = (A − centre) / radius.
  static HostMatrix centred(const HostMatrix& a, const Ellipse& ellipse) {
    HostMatrix x = step_matrix(a, std::vector<double>(a.rows, -ellipse.centre()));
    for (double& value : x.value) value *= -ellipse.centre() / ellipse.radius();
    return x;
  }

  Queue queue_;
  Matrix x_;
  double flatness_;
  std::size_t degree_ = 0;
  Vector current_;
  Vector previous_;
};

/// The sum for one time, with its error.
class PartialSum {
 public:
  PartialSum(std::vector<double> coefficients, std::size_t rows)
      : coefficients_(std::move(coefficients)),
        tails_(coefficients_.size() + 1),
        sum_("fracwalk::series::sum", rows) {
    for (std::size_t k = coefficients_.size(); k-- > 0;) {
      tails_[k] = tails_[k + 1] + std::abs(coefficients_[k]);
    }
  }

  [[nodiscard]] std::size_t terms() const { return coefficients_.size(); }

  /// `size` is about the largest entry of `vector`, which is F_k(X) u. Later ones may be larger by
  /// `rise`.
  void add(std::size_t k, const Vector& vector, double size, double rise) {
    if (k >= terms() || is_done_) return;
    add_multiple(queue_, sum_, coefficients_[k], vector);
    // The recurrence's rounding errors add up like a random walk, and every coefficient has noise.
    rounding_ +=
        4 * epsilon * size *
        (std::abs(coefficients_[k]) * std::sqrt(double(k + 1)) + tails_[0] / double(terms()));
    // Vectors that have grown bring out the errors of the function's values too.
    const double grown = 100 * epsilon * std::max(0.0, size - 4);
    truncation_ =
        2 * size * (rise * tails_[k + 1] + coefficient_accuracy * tails_[0]) + grown * tails_[0];
  }

  /// Whether more terms cannot matter, after the first `count`.
  bool is_done(std::size_t count) {
    constexpr double share = deterministic_accuracy / 20;
    // The first test spares the pass over the sum while the end is far off.
    is_done_ = is_done_ || count >= terms() ||
               (truncation_ < share * tails_[0] && truncation_ < share * largest_entry(sum_));
    return is_done_;
  }

  [[nodiscard]] std::vector<double> values() const { return to_host(sum_); }
  [[nodiscard]] double error() const { return rounding_ + truncation_; }

 private:
  Queue queue_;
  std::vector<double> coefficients_;
  std::vector<double> tails_;
  Vector sum_;
  double rounding_ = 0;
  double truncation_ = 0;
  bool is_done_ = false;
};

}  // namespace

double series_terms(const FieldProblem& problem, const Term& term, const Ellipse& ellipse) {
  return expansion_terms(term, problem.equation.alpha, ellipse, coefficient_accuracy);
}

double series_seconds(const FieldProblem& problem, const Term& term, const Ellipse& ellipse) {
  return series_seconds(series_terms(problem, term, ellipse), term, double(problem.rows()),
                        double(problem.system.a.value.size()));
}

double series_seconds(double terms, const Term& term, double rows, double entries) {
  // The sum is mostly done well before the coefficients run out.
  const double products = 0.65 * terms;
  const double sums = 1 + double(term.shares.size() - 1) / 2;
  const double product_ns = 0.8 * entries + sums * (0.6 * rows + 100);
  return 1e-9 *
         ((products + 30) * product_ns + 500 * products * (1 + double(term.lags.size()) / 4));
}

// They act as a change of the diagonal by its last digit, which a smooth vector does not average
// out.
double series_rounding(const Ellipse& ellipse, double horizon) {
  return 2 * epsilon * ellipse.half_width * horizon;
}

SeriesSum sum_series(const FieldProblem& problem, const Term& term, const Ellipse& ellipse) {
  const HostMatrix& a = problem.system.a;
  const double alpha = problem.equation.alpha;
  const double terms = series_terms(problem, term, ellipse);
  std::vector<PartialSum> sums;
  for (std::vector<double>& coefficients : expand(term, alpha, ellipse, coefficient_accuracy)) {
    sums.emplace_back(std::move(coefficients), a.rows);
  }

  SeriesSum result;
  Field& field = result.field;
  field.is_timed = term.is_timed;
  field.strategy = ellipse.flatness == 1 ? "chebyshev" : "faber";
  FaberVectors vectors(a, ellipse, term.shape);
  std::vector<double> sizes{1};  // at each check
  const std::size_t checks_between_polls = 1 + 20'000'000 / (a.value.size() + 1000);
  for (std::size_t k = 0;; vectors.advance(), ++field.steps) {
    const bool checks = k % products_between_checks == 0;
    if (checks) sizes.push_back(largest_entry(vectors.current()));
    // The last two, because sizes on a segment oscillate.
    const double size = std::max(sizes.back(), sizes[sizes.size() - 2]);
    // A matrix that is far from normal lets the vectors grow for a while.
    const double rise =
        std::max(1.0, size / sizes[sizes.size() - std::min<std::size_t>(4, sizes.size())]);
    for (PartialSum& sum : sums) sum.add(k, vectors.current(), size, std::min(rise * rise, 1e3));
    ++k;
    if (!checks) continue;
    if (sizes.size() % checks_between_polls == 0) problem.poll(double(k) / terms);
    std::size_t done = 0;
    for (PartialSum& sum : sums) done += sum.is_done(k) ? 1 : 0;
    if (done == sums.size() || size > hopeless_growth) break;
  }

  const std::size_t span = std::max<std::size_t>(1, sizes.size() / 4);
  const double change = sizes.back() / sizes[sizes.size() - 1 - span];
  if (change > 0) result.growth = std::pow(change, 1 / double(span * products_between_checks));
  if (sizes.back() > hopeless_growth) return result;
  for (std::size_t time = 0; time < sums.size(); ++time) {
    const double size = max_magnitude(field.values.emplace_back(sums[time].values()));
    const double horizon = std::pow(problem.equation.times[time], alpha);
    field.errors.push_back(sums[time].error() + series_rounding(ellipse, horizon) * size);
  }
  return result;
}

}  // namespace fracwalk
