#include "fracwalk/deterministic/series.hpp"

#include <Kokkos_Core.hpp>

// Needs Kokkos_Core.hpp before it in Kokkos Kernels 3.4.
#include <KokkosSparse_spmv.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/core/prices.hpp"
#include "fracwalk/deterministic/unseen_growth.hpp"

namespace fracwalk {
namespace {

/// Vectors that grow this much have lost too many digits.
constexpr double hopeless_growth = 1e8;
constexpr std::size_t products_between_checks = 8;

/// Below this a product is over before a CPU's threads have woken.
constexpr Ordinal least_threaded_rows = 4097;

std::size_t checks_between_polls(const FieldProblem& problem) {
  return 1 + std::size_t(2e7 / (problem.bounds.entries + 1000));
}

double largest_entry(const Vector& vector, const Communicator& ranks) {
  return ranks.max(Queue().max_of(
      "series::largest_entry", Index(vector.size()), KOKKOS_LAMBDA(Index i) {
        return std::fabs(vector(i)) < 1e300 ? std::fabs(vector(i)) : 1e300;  // NaN too
      }));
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

/// The first `rows` of X = (A − centre) / radius.
Matrix centred(const HostMatrix& a, Ordinal rows, const Ellipse& ellipse) {
  std::size_t entries = a.row_start[rows];
  for (Ordinal i = 0; i < rows; ++i) {
    const Ordinal* last = a.column.data() + a.row_start[i + 1];
    entries += std::find(a.column.data() + a.row_start[i], last, i) == last ? 1 : 0;
  }
  const auto start = Queue::unfilled<Offset>("series::matrix", std::size_t(rows) + 1);
  const auto column = Queue::unfilled<Ordinal>("series::matrix", entries);
  const auto value = Queue::unfilled<double>("series::matrix", entries);
  // On a CPU these are the arrays themselves.
  const auto host_start = Kokkos::create_mirror_view(start);
  const auto host_column = Kokkos::create_mirror_view(column);
  const auto host_value = Kokkos::create_mirror_view(value);
  const double radius = ellipse.radius();
  Offset count = 0;
  const auto add = [&](Ordinal j, double entry) {
    host_column(count) = j;
    host_value(count++) = entry / radius;
  };
  for (Ordinal i = 0; i < rows; ++i) {
    host_start(i) = count;
    Offset k = a.row_start[i];
    const Offset end = a.row_start[i + 1];
    for (; k < end && a.column[k] < i; ++k) add(a.column[k], a.value[k]);
    add(i, (k < end && a.column[k] == i ? a.value[k++] : 0) - ellipse.centre());
    for (; k < end; ++k) add(a.column[k], a.value[k]);
  }
  host_start(rows) = count;
  Kokkos::deep_copy(start, host_start);
  Kokkos::deep_copy(column, host_column);
  Kokkos::deep_copy(value, host_value);
  return {"fracwalk::series::matrix", rows, a.columns, entries, value, start, column};
}

/// Fixed values in (0, 1) without a pattern, so that they hold some of every mode.
Vector scattered_values(Index count) {
  return Queue().array_of<double>(
      "series::probe", count, KOKKOS_LAMBDA(Index i) {
        std::uint64_t bits = (std::uint64_t(i) + 1) * 0x9e37'79b9'7f4a'7c15;
        bits = (bits ^ (bits >> 31)) * 0xd6e8'feb8'6659'fd93;
        return (double((bits ^ (bits >> 29)) >> 12 & 0xf'ffff) + 0.5) / 1048576;
      });
}

/// The vectors F_k(X) u, one after another.
class FaberVectors {
 public:
  /// `x` is `centred`. It overwrites `start`, which has room for the ghosts.
  FaberVectors(const Matrix& x, const Halo& halo, const Ellipse& ellipse, const Vector& start)
      : x_(x),
        halo_(halo),
        flatness_(ellipse.flatness),
        current_(start),
        previous_("fracwalk::series::previous", start.size()) {}

  [[nodiscard]] Vector current() const { return own_part(current_); }
  [[nodiscard]] double size() const { return largest_entry(current(), halo_.ranks()); }

  void advance() {
    halo_.fill_on_device(current_.data());
    multiply(queue_, x_, current_, ++degree_ == 2 ? -2 * flatness_ : -flatness_,
             own_part(previous_));
    std::swap(current_, previous_);
  }

 private:
  [[nodiscard]] Vector own_part(const Vector& vector) const {
    return Kokkos::subview(vector, std::make_pair(0, x_.numRows()));
  }

  Queue queue_;
  Matrix x_;
  const Halo& halo_;
  double flatness_;
  std::size_t degree_ = 0;
  Vector current_;
  Vector previous_;
};

/// A bound on how fast a product raises any mode, in logarithms, or 0 where none grows enough to
/// count. Gershgorin's is far too high for a small hot spot or for entries of mixed signs. Then a
/// probe shows what does grow, in a fraction of the series' products.
double log_rise_of_modes(const FieldProblem& problem, const Term& term, const Ellipse& ellipse,
                         const Matrix& x, std::uint64_t& products) {
  // A probe that passes this size has grown. A mode that rises by e^6 takes it there.
  constexpr double calm_size = 16;
  constexpr double showing_log = 6;
  const double harmless = ellipse.right > 0 ? ellipse.right : ellipse.right + 1 / problem.horizon();
  if (problem.bounds.growth <= harmless) return 0;
  const double bound = log_rise_at(ellipse, problem.bounds.growth);
  const double terms = expansion_terms(
      term, ellipse,
      problem.tolerance > 0 ? std::pow(10.0, -problem.digits()) : deterministic_accuracy / 100);
  const double outrunning =
      UnseenGrowth(term, term.shares.size() - 1, ellipse, 0).outrunning_rise(terms);
  if (bound < outrunning) return bound;

  const double least_count = std::max(4.0, std::min(showing_log / outrunning, terms));
  FaberVectors probe(x, problem.halo, ellipse, scattered_values(x.numCols()));
  double size = 1;
  std::size_t count = 0;
  while (double(count) < (size < calm_size ? 1 : 4) * least_count && size < 1e100) {
    probe.advance();
    ++products;
    if (++count % products_between_checks != 0 && double(count) < least_count) continue;
    size = std::max(size, probe.size());
    if (count % (products_between_checks * checks_between_polls(problem)) == 0) problem.poll(0);
  }
  if (size >= calm_size) return std::min(bound, std::log(20 * size) / double(count));
  // Off a segment the vectors fade, until a mode too slow for the probe may be all that is left.
  return ellipse.flatness == 1 ? 0 : outrunning;
}

/// The sum for one time, with its error.
class PartialSum {
 public:
  PartialSum(std::vector<double> coefficients, UnseenGrowth unseen, const Term& term,
             std::size_t rows)
      : coefficients_(std::move(coefficients)),
        unseen_(std::move(unseen)),
        tails_(coefficients_.size() + 1),
        sum_("fracwalk::series::sum", rows) {
    for (std::size_t k = coefficients_.size(); k-- > 0;) {
      tails_[k] = tails_[k + 1] + std::abs(coefficients_[k]);
    }
    // A large function loses the digits of its exponent.
    const double log_size = std::log(std::max(1.0, tails_[0]));
    noise_ = tails_[0] / double(terms()) * (1 + log_size / term.order_at_growth(log_size));
  }

  [[nodiscard]] std::size_t terms() const { return coefficients_.size(); }

  /// `size` is about the largest entry of `vector`, which is F_k(X) u. Later ones may be larger by
  /// `rise`.
  void add(std::size_t k, const Vector& vector, double size, double rise) {
    if (k >= terms() || is_done_) return;
    add_multiple(queue_, sum_, coefficients_[k], vector);
    // The recurrence's rounding errors add up like a random walk, and every coefficient has noise.
    rounding_ +=
        4 * epsilon * size * (std::abs(coefficients_[k]) * std::sqrt(double(k + 1)) + noise_);
    // Vectors that have grown bring out the errors of the function's values too.
    const double grown = 100 * epsilon * std::max(0.0, size - 4);
    truncation_ =
        2 * size * (rise * tails_[k + 1] + coefficient_accuracy * tails_[0]) + grown * tails_[0];
    added_ = k + 1;
    size_ = size;
  }

  /// Whether more terms cannot matter, after the first `count`. `aim` gives the error for a size.
  template <class Aim>
  bool is_done(std::size_t count, const Aim& aim, const Communicator& ranks) {
    // The first test spares the pass over the sum while the end is far off.
    is_done_ = is_done_ || count >= terms() ||
               (truncation_ < aim(tails_[0]) &&
                std::max(truncation_, unseen_error()) < aim(largest_entry(sum_, ranks)));
    return is_done_;
  }

  [[nodiscard]] std::vector<double> values() const { return to_host(sum_); }
  [[nodiscard]] double error() const {
    return std::min(rounding_ + truncation_ + unseen_error(), lost);
  }
  [[nodiscard]] double unseen_error() const {
    return (size_ + 1e-300) * unseen_.share(double(added_));
  }

 private:
  Queue queue_;
  std::vector<double> coefficients_;
  UnseenGrowth unseen_;
  std::vector<double> tails_;
  Vector sum_;
  double noise_ = 0;  ///< Of each coefficient, over 4 ε.
  double rounding_ = 0;
  double truncation_ = 0;
  std::size_t added_ = 0;
  double size_ = 0;  ///< Of the last vector that was added.
  bool is_done_ = false;
};

}  // namespace

double series_terms(const Term& term, const Ellipse& ellipse) {
  return expansion_terms(term, ellipse, coefficient_accuracy);
}

double series_seconds(const FieldProblem& problem, const Term& term, const Ellipse& ellipse) {
  return series_seconds(series_terms(term, ellipse), term, problem.bounds.rows,
                        problem.bounds.entries, problem.digits());
}

double series_seconds(double terms, const Term& term, double rows, double entries, double digits) {
  // The sum is mostly done well before the coefficients run out.
  const double products = 0.065 * (digits + 1) * terms;
  const double sums = 1 + double(term.shares.size() - 1) / 2;
  const double product_ns =
      price::series_entry * entries + sums * (price::series_row * rows + price::series_sum);
  return price::seconds((products + 30) * product_ns +
                        price::coefficient * products * (1 + double(term.lags.size()) / 4));
}

// They act as a change of the diagonal by its last digit, which a smooth vector does not average
// out.
double series_rounding(const Ellipse& ellipse, double horizon) {
  return 2 * epsilon * ellipse.half_width * horizon;
}

SeriesSum sum_series(const FieldProblem& problem, const Term& term, const Ellipse& ellipse) {
  const double terms = series_terms(term, ellipse);
  SeriesSum result;
  Field& field = result.field;
  field.is_timed = term.is_timed;
  field.ranks = problem.ranks();
  field.strategy = ellipse.flatness == 1 ? "chebyshev" : "faber";
  const Matrix x = centred(problem.system.a, Ordinal(problem.rows()), ellipse);
  const double log_rise = log_rise_of_modes(problem, term, ellipse, x, field.steps);
  std::vector<PartialSum> sums;
  for (std::vector<double>& coefficients : expand(term, ellipse, coefficient_accuracy)) {
    sums.emplace_back(
        std::move(coefficients),
        log_rise > 0 ? UnseenGrowth(term, sums.size(), ellipse, log_rise) : UnseenGrowth(), term,
        problem.rows());
  }

  const Vector start("fracwalk::series::current", x.numCols());
  Kokkos::deep_copy(Kokkos::subview(start, std::make_pair(0, x.numRows())),
                    HostSpan<const double>(term.shape.data(), term.shape.size()));
  FaberVectors vectors(x, problem.halo, ellipse, start);
  std::vector<double> sizes{1};  // at each check
  for (std::size_t k = 0;; vectors.advance(), ++field.steps) {
    const bool checks = k % products_between_checks == 0;
    if (checks) sizes.push_back(vectors.size());
    // The last two, because sizes on a segment oscillate. A sum's last term sets its error.
    double size = std::max(sizes.back(), sizes[sizes.size() - 2]);
    const auto ends_here = [&](const PartialSum& sum) { return sum.terms() == k + 1; };
    if (std::any_of(sums.begin(), sums.end(), ends_here)) {
      size = std::max(size, vectors.size());
    }
    // A matrix that is far from normal lets the vectors grow for a while.
    const double rise =
        std::max(1.0, size / sizes[sizes.size() - std::min<std::size_t>(4, sizes.size())]);
    for (PartialSum& sum : sums) sum.add(k, vectors.current(), size, std::min(rise * rise, 1e3));
    ++k;
    if (!checks) continue;
    if (sizes.size() % checks_between_polls(problem) == 0) problem.poll(double(k) / terms);
    std::size_t done = 0;
    for (std::size_t time = 0; time < sums.size(); ++time) {
      const auto aim = [&](double largest) {
        return problem.allowed_error(term, time, largest) * (problem.tolerance > 0 ? 0.8 : 0.05);
      };
      done += sums[time].is_done(k, aim, problem.ranks()) ? 1 : 0;
    }
    if (done == sums.size() || size > hopeless_growth) break;
  }

  const std::size_t span = std::max<std::size_t>(1, sizes.size() / 4);
  const double change = sizes.back() / sizes[sizes.size() - 1 - span];
  if (change > 0) result.growth = std::pow(change, 1 / double(span * products_between_checks));
  if (sums.back().unseen_error() > sums.back().error() / 2) {
    result.growth = std::max(result.growth, std::exp(log_rise));
  }
  if (sizes.back() > hopeless_growth) return result;
  for (std::size_t time = 0; time < sums.size(); ++time) {
    const double size =
        problem.ranks().max(max_magnitude(field.values.emplace_back(sums[time].values())));
    const double now = problem.equation.times[time];
    const double horizon = problem.symbol.horizon(now);
    // A mode that has grown by e^L, at the rate λ = φ(L / t), is this much more sensitive to
    // λ times the horizon.
    const double log_growth = std::log(size);
    const double leverage = log_growth > 1
                                ? log_growth * problem.symbol.horizon(now / log_growth) /
                                      (horizon * problem.symbol.order_at(log_growth / now))
                                : 1;
    // A memory's values have the digits of its slowest mode, of which a solution may hold little.
    const double slowest = problem.symbol.exponent(ellipse.right);
    const double floor =
        term.mittag_leffler || ellipse.right >= 0 ? 0 : 8 * epsilon * std::exp(slowest * now);
    field.errors.push_back(sums[time].error() + floor +
                           series_rounding(ellipse, horizon) * leverage * size);
  }
  return result;
}

}  // namespace fracwalk
