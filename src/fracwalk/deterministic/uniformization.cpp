#include "fracwalk/deterministic/uniformization.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/device_matrix.hpp"
#include "fracwalk/core/prices.hpp"
#include "fracwalk/deterministic/power_weights.hpp"
#include "fracwalk/deterministic/series.hpp"

namespace fracwalk {
namespace {

/// An entry counts as 0 if it stays below this however it grows. That spares the rows far from a
/// pulse.
constexpr double negligible_entry = 1e-80;
/// In any case, which keeps the products clear of slow subnormal numbers.
constexpr double least_entry = 1e-280;
/// So many powers are added to the sums in one pass.
constexpr Index block_powers = 8;
/// The factor by which the powers of P may exceed their bound ρⁿ on the way.
constexpr double most_transient = 1e3;

/// The rows [first, last).
struct RowSpan {
  Index first;
  Index last;
};

/// Λ. The margin damps a vector that would alternate between neighbours.
double uniform_rate(const FieldProblem& problem) {
  return 1.02 * problem.widening *
         std::max({problem.bounds.rate, problem.bounds.growth, 1 / problem.horizon()});
}

double power_terms(const FieldProblem& problem, const Term& term, double growth) {
  return series_terms(term, circle_to(growth, uniform_rate(problem)));
}

/// Of the entries that have this sign.
RowSpan span_of(const std::vector<double>& values, double sign) {
  RowSpan span{0, 0};
  for (Index i = 0; i < Index(values.size()); ++i) {
    if (sign * values[i] > 0) span = {span.last == 0 ? i : span.first, i + 1};
  }
  return span;
}

double power_seconds(const FieldProblem& problem, const Term& term, double terms) {
  if (!(terms <= max_expansion_terms)) return HUGE_VAL;
  // A pulse spreads like the root of the steps.
  const double spread = problem.bounds.reach * std::min(terms, 25 * std::sqrt(terms));
  double rows = 0;
  for (const double sign : {1, -1}) {
    const RowSpan span = span_of(term.shape, sign);
    if (!problem.ranks().any(span.last > 0)) continue;
    const double reached =
        problem.halo.is_shared() ? HUGE_VAL : double(span.last - span.first) + spread;
    rows += std::min(problem.bounds.rows, reached);
  }
  const double row_ns = price::power_entry * problem.bounds.entries / problem.bounds.rows +
                        price::power_row + price::power_sum_row * double(term.shares.size());
  return price::seconds(terms) *
         (row_ns * rows + price::coefficient + price::power_weight * double(term.lags.size()));
}

/// to = factor P from. An entry below `least` becomes `floor`.
void step(const Matrix& p, RowSpan span, double factor, const double* from, double* to,
          double least, double floor) {
  const MatrixRows rows(p);
  Queue().for_each(
      "uniformization::step", span.last - span.first, KOKKOS_LAMBDA(Index place) {
        const Index i = span.first + place;
        double sum = 0;
        for (Offset k = rows.start[i]; k < rows.start[i + 1]; ++k) {
          sum += rows.value[k] * from[rows.column[k]];
        }
        sum *= factor;
        to[i] = sum < least ? floor : sum;
      });
}

double largest_in(RowSpan span, const double* values) {
  return Queue().max_of(
      "uniformization::largest", span.last - span.first,
      KOKKOS_LAMBDA(Index place) { return values[span.first + place]; });
}

double largest_ratio(Index rows, const Vector& above, const Vector& below) {
  return Queue().max_of(
      "uniformization::ratio", rows, KOKKOS_LAMBDA(Index i) { return above(i) / below(i); });
}

/// Moves each end of the span towards `margin` rows beyond the entries of `values` that are not 0.
/// The powers are 0 outside the span, before and after.
RowSpan follow_entries(RowSpan span, const double* values, Index margin, const Vector& powers) {
  const Index rows = Index(powers.size()) / block_powers;
  const Index edge = std::min(2 * margin, span.last - span.first);
  const Queue queue;
  const double from_first = queue.max_of(
      "uniformization::edge", edge,
      KOKKOS_LAMBDA(Index k) { return values[span.first + k] > 0 ? edge - k : 0; });
  const double from_last = queue.max_of(
      "uniformization::edge", edge,
      KOKKOS_LAMBDA(Index k) { return values[span.last - 1 - k] > 0 ? edge - k : 0; });
  const RowSpan next{std::max<Index>(0, span.first + edge - Index(from_first) - margin),
                     std::min(rows, span.last - edge + Index(from_last) + margin)};
  for (const RowSpan left : {RowSpan{span.first, next.first}, RowSpan{next.last, span.last}}) {
    if (left.last <= left.first) continue;
    queue.for_each(
        "uniformization::clear", left.last - left.first, KOKKOS_LAMBDA(Index place) {
          for (Index k = 0; k < block_powers; ++k) powers(k * rows + left.first + place) = 0;
        });
  }
  return next;
}

/// Adds Σ_k weights(time, k) powers(k) to each time's sum. A CPU's thread takes a tile of rows,
/// which stays in its cache for all the times.
void add_block(const Vector& sums, const Vector& weights, const Vector& powers, RowSpan span) {
  constexpr Index tile = runs_on_host ? 256 : 1;
  const Index rows = Index(powers.size()) / block_powers;
  const Index times = Index(weights.size()) / block_powers;
  const auto add_tile = KOKKOS_LAMBDA(Index number) {
    const Index first = span.first + number * tile;
    const Index last = smaller(first + tile, span.last);
    const double* power = powers.data();
    for (Index time = 0; time < times; ++time) {
      double weight[block_powers];
      bool counts = false;
      for (Index k = 0; k < block_powers; ++k) {
        weight[k] = weights(time * block_powers + k);
        counts = counts || weight[k] != 0;
      }
      if (!counts) continue;
      double* sum = sums.data() + time * rows;
      for (Index i = first; i < last; ++i) {
        double part = 0;
        for (Index k = 0; k < block_powers; ++k) part += weight[k] * power[k * rows + i];
        sum[i] += part;
      }
    }
  };
  const Index tiles = (span.last - span.first + tile - 1) / tile;
  if (tiles * times < 64) return Queue().for_each("uniformization::add", tiles, add_tile);
  Queue().for_each("uniformization::add", tiles, add_tile, Queue::task);
}

/// What one time's sum is made of, with ‖Pⁿ u‖ for each vector.
struct Ledger {
  long double weights = 0;    ///< Σ |q_n|.
  long double magnitude = 0;  ///< Σ |q_n| ‖Pⁿ u‖.
  long double negative = 0;   ///< The part of that with q_n < 0.
  long double steps = 0;      ///< The same sum, with each term times n + 1.
  long double noise_squared = 0;
  long double truncation = 0;

  void enter(std::size_t n, PowerWeights::Weight weight, double size) {
    const long double term = std::abs(weight.value) * size;
    weights += std::abs(weight.value);
    magnitude += term;
    negative += weight.value < 0 ? term : 0;
    steps += term * double(n + 1);
    noise_squared += weight.noise * size * weight.noise * size;
  }

  /// Each product may change every entry by its last digits, and all in one direction.
  [[nodiscard]] long double error(double largest_sum) const {
    const long double size = std::min(magnitude, largest_sum + 2 * negative);
    const long double rounding = magnitude > 0 ? 2 * epsilon * (steps / magnitude + 8) * size : 0;
    return rounding + std::sqrt(noise_squared) + truncation;
  }
};

class Uniformization {
 public:
  Uniformization(const FieldProblem& problem, const Term& term)
      : problem_(problem),
        term_(term),
        rows_(Index(problem.rows())),
        pitch_(problem.system.a.rows),
        rate_(uniform_rate(problem)),
        p_(to_device("fracwalk::uniformization::p",
                     step_matrix(problem.system.a, std::vector<double>(pitch_, rate_)))),
        between_polls_(1 + std::size_t(2e7 / (problem.bounds.entries + 1000))),
        growth_(problem.bounds.growth),
        field_(problem.zero(term.shares.size())) {}

  Field run(const std::function<bool(double)>& is_too_long) && {
    tighten_growth();
    const double terms = power_terms(problem_, term_, growth_);
    if (!(terms <= max_expansion_terms) || is_too_long(power_seconds(problem_, term_, terms))) {
      return {{}, {}, term_.is_timed, {}, field_.steps};
    }
    problem_.require_room(
        sizeof(double) * ((2 * terms + 3 * problem_.bounds.rows) * double(field_.errors.size()) +
                          block_powers * problem_.bounds.rows),
        "Ask for fewer or shorter times.");
    PowerWeights weights(problem_, term_, rate_, growth_);
    for (std::size_t time = 0; time < field_.errors.size(); ++time) {
      least_ = std::clamp(negligible_entry / weights.total(time), least_entry, least_);
    }
    for (const double sign : {1, -1}) add_part(weights, sign);
    for (std::size_t time = 0; time < field_.errors.size(); ++time) {
      if (field_.errors[time] < lost) continue;
      field_.errors[time] = lost;
      field_.values[time].assign(problem_.rows(), 0);
    }
    field_.is_timed = term_.is_timed;
    field_.strategy = "uniformization";
    return std::move(field_);
  }

 private:
  [[nodiscard]] const Communicator& ranks() const { return problem_.ranks(); }

  void count_product(double done) {
    if (++field_.steps % between_polls_ == 0) problem_.poll(done);
  }

  /// The row sums overstate the growth of a small hot spot. The vectors w = Pⁿ 1 give ‖Pⁿ‖ so far,
  /// and max_i (P w)_i / w_i bounds every later step. They go on while that may shorten the sum.
  void tighten_growth() {
    const double least_terms = power_terms(problem_, term_, 0);
    const auto is_worth_more = [&](double n) {
      const double saving = power_terms(problem_, term_, growth_) - least_terms;
      return n < std::min(saving / 2, 4 * least_terms) && saving > least_terms / 4;
    };
    if (!is_worth_more(0)) return;
    Vector now = Queue().filled<double>("uniformization::bound", pitch_, 1);
    Vector next = Queue::unfilled<double>("uniformization::bound", pitch_);
    double size = 1;
    double log_norm = 0;
    double so_far = 0;
    for (std::size_t n = 1, next_test = 8;; ++n, std::swap(now, next)) {
      step(p_, {0, rows_}, 1 / size, now.data(), next.data(), least_entry, least_entry);
      problem_.halo.fill_on_device(next.data());
      count_product(0);
      const double from_here =
          n == next_test ? size * ranks().max(largest_ratio(rows_, next, now)) - 1 : HUGE_VAL;
      size = ranks().max(largest_in({0, rows_}, next.data()));
      log_norm += std::log(size);
      so_far = std::max(so_far, std::expm1((log_norm - std::log(most_transient)) / double(n)));
      if (n < next_test) continue;
      next_test += next_test / 4;
      // Each test gives a bound that holds for every power.
      growth_ = std::min(growth_, rate_ * std::max(so_far, from_here));
      transient_ = most_transient;
      if (!is_worth_more(double(n)) || so_far >= from_here) return;
    }
  }

  /// The entries of one sign at a time, so that nothing cancels before the end.
  void add_part(PowerWeights& weights, double sign) {
    RowSpan span = span_of(term_.shape, sign);
    if (!ranks().any(span.last > 0)) return;
    if (problem_.halo.is_shared()) span = {0, rows_};
    std::vector<double> start = term_.shape;
    for (double& value : start) value = std::max(0.0, sign * value);

    const std::size_t times = field_.errors.size();
    const Vector sums("fracwalk::uniformization::sums", times * pitch_);
    const std::vector<Ledger> ledgers = sum_powers(weights, start, span, sums);
    for (std::size_t time = 0; time < times; ++time) {
      const std::vector<double> sum = to_host(
          Vector(Kokkos::subview(sums, std::make_pair(time * pitch_, time * pitch_ + rows_))));
      for (std::size_t i = 0; i < sum.size(); ++i) field_.values[time][i] += sign * sum[i];
      const long double dropped = static_cast<long double>(weights.total(time)) * least_ *
                                  double(weights.terms(time)) * transient_ * transient_;
      const double largest = ranks().max(max_magnitude(sum));
      field_.errors[time] += ledgers[time].magnitude < lost / 4
                                 ? double(ledgers[time].error(largest) + dropped)
                                 : HUGE_VAL;
    }
  }

  /// Whether the tolerance allows it. If so they are entered. `size` is that of the last power.
  bool leaves_out_tails(const PowerWeights& weights, double size,
                        std::vector<Ledger>& ledgers) const {
    if (problem_.tolerance == 0 || growth_ > 0) return false;
    const auto tail = [&](std::size_t time) {
      const long double left = weights.total(time) * (1 + 1e-11) - ledgers[time].weights;
      return transient_ * size * std::abs(left);
    };
    for (std::size_t time = 0; time < ledgers.size(); ++time) {
      // The terms' largest entries are in different places, so their sum overstates the size.
      const auto guess = double(ledgers[time].magnitude / 100);
      if (tail(time) > problem_.allowed_error(term_, time, guess) / 4) return false;
    }
    for (std::size_t time = 0; time < ledgers.size(); ++time)
      ledgers[time].truncation += tail(time);
    return true;
  }

  /// `span` holds the entries of `start` that are not 0. On one rank, only the rows that they have
  /// reached are worked on.
  std::vector<Ledger> sum_powers(PowerWeights& weights, const std::vector<double>& start,
                                 RowSpan span, const Vector& sums) {
    std::vector<Ledger> ledgers(field_.errors.size());
    std::size_t terms = 0;
    for (std::size_t time = 0; time < ledgers.size(); ++time) {
      terms = std::max(terms, weights.terms(time));
    }
    const Vector powers("fracwalk::uniformization::powers", block_powers * pitch_);
    const Vector block_weights("fracwalk::uniformization::weights", block_powers * ledgers.size());
    std::vector<double> host_weights(block_weights.size());
    const auto power = [&](Index k) { return powers.data() + k * pitch_; };
    Kokkos::deep_copy(Kokkos::subview(powers, std::make_pair(Index{0}, rows_)),
                      HostSpan<const double>(start.data(), start.size()));

    problem_.halo.fill_on_device(power(0));

    double size = ranks().max(max_magnitude(start));
    long double log_scale = 0;
    for (std::size_t first = 0; first < terms && size > 0; first += block_powers) {
      const double* last = power(first == 0 ? 0 : block_powers - 1);
      if (!problem_.halo.is_shared())
        span = follow_entries(span, last, block_powers * problem_.bounds.reach, powers);
      const double factor = size > 0x1p64 ? 0x1p-64 : 1;
      log_scale -= std::log(static_cast<long double>(factor));
      for (Index k = first == 0 ? 1 : 0; k < block_powers; last = power(k++)) {
        step(p_, span, k == 0 ? factor : 1, last, power(k), least_, 0);
        problem_.halo.fill_on_device(power(k));
        count_product(double(first) / double(terms));
      }
      // The sizes within a block are interpolated.
      const double before = factor * std::exchange(size, ranks().max(largest_in(span, last)));
      const double rise = size > 0 ? std::pow(size / before, 1.0 / block_powers) : 1;
      double own_size = before;
      for (Index k = 0; k < block_powers; ++k) {
        own_size *= rise;
        weights.seek(first + k, log_scale);
        for (std::size_t time = 0; time < ledgers.size(); ++time) {
          const PowerWeights::Weight weight = weights.weight(time);
          host_weights[time * block_powers + k] = double(weight.value);
          ledgers[time].enter(first + k, weight, own_size);
          if (first + k + 1 != weights.terms(time)) continue;
          ledgers[time].truncation =
              coefficient_accuracy * transient_ * own_size * weights.total(time) *
              std::exp(log_scale - double(first + k) * std::log1p(growth_ / rate_));
        }
      }
      if (max_magnitude(host_weights) == 0) continue;
      Kokkos::deep_copy(block_weights,
                        HostSpan<const double>(host_weights.data(), host_weights.size()));
      add_block(sums, block_weights, powers, span);
      if (leaves_out_tails(weights, size, ledgers)) break;
    }
    return ledgers;
  }

  const FieldProblem& problem_;
  const Term& term_;
  Index rows_;
  Index pitch_;  ///< With the ghosts.
  double rate_;
  Matrix p_;
  std::size_t between_polls_;
  /// ‖Pⁿ‖ is at most transient_ (1 + growth_ / rate_)ⁿ.
  double growth_;
  double transient_ = 1;
  double least_ = negligible_entry;
  Field field_;
};

}  // namespace

double uniformization_seconds(const FieldProblem& problem, const Term& term) {
  if (!problem.bounds.is_metzler) return HUGE_VAL;
  return power_seconds(problem, term, power_terms(problem, term, 0));
}

Field sum_by_uniformization(const FieldProblem& problem, const Term& term,
                            const std::function<bool(double)>& is_too_long) {
  return Uniformization(problem, term).run(is_too_long);
}

}  // namespace fracwalk
