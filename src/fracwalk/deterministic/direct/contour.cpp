#include "fracwalk/deterministic/direct/contour.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fracwalk {
namespace {

Hyperbola::Span span_of(const std::vector<const Term*>& terms, TimeRange times, double depth) {
  Hyperbola::Span span{lost, 0, 0, depth};
  for (const Term* term : terms) {
    span.beta = std::max(span.beta, term->beta);
    for (std::size_t time = times.first; time < times.last; ++time) {
      if (term->shares[time].empty()) continue;
      span.shortest = std::min(span.shortest, term->lags[term->shares[time].front().lag]);
      span.longest = std::max(span.longest, term->lags[term->shares[time].back().lag]);
    }
  }
  if (span.longest == 0) span.longest = span.shortest = 1;
  return span;
}

}  // namespace

Contour::Contour(const std::vector<const Term*>& terms, TimeRange times, double shift,
                 double opening, bool is_doubled, double depth)
    : Hyperbola(span_of(terms, times, depth), shift, opening, is_doubled) {}

Inversion::Inversion(const Contour& contour, const Term& term, TimeRange times, std::size_t rows,
                     const Communicator& ranks)
    : contour_(contour),
      term_(term),
      times_(times),
      sum_(Field::zero(times.last - times.first, rows)),
      alternating_(sum_.values),
      magnitudes_(sum_.errors) {
  sum_.is_timed = term.is_timed;
  sum_.ranks = ranks;
  for (const double lag : term.lags)
    divisors_.push_back(term.is_source ? term.symbol.horizon(lag) : 1);
}

// The start enters as ψ(s) (s τ)^(1−β), and a source as 1 / s.
std::vector<Inversion::Weight> Inversion::weights(std::size_t point) const {
  const Complex s = contour_.point(point);
  const Complex common =
      contour_.weight(point) * (term_.is_source ? 1.0 / s : term_.symbol.start(s));
  const double power = term_.is_source ? 0 : 1 - term_.beta;
  const double vertex = contour_.point(0).real();
  const Complex log_s = std::log(s);
  const double rounding = epsilon * std::abs(s);  // Of the exponent, which becomes the kernel's.
  std::vector<Weight> weights(sum_.values.size());
  std::vector<Weight> kernels(term_.lags.size());
  for (std::size_t k = 0; k < weights.size(); ++k) {
    Weight sum;
    for (const auto& [lag, share] : term_.shares[times_.first + k]) {
      Weight& kernel = kernels[lag];
      if (kernel.magnitude == 0) {
        const double time = term_.lags[lag];
        if ((s.real() - vertex) * time <= -2 * negligible_log) break;  // So are the longer lags.
        const Complex log_factor = power == 0 ? 0 : power * (log_s + std::log(time));
        const Complex value = common / divisors_[lag] * std::exp(s * time + log_factor);
        kernel = {value, std::abs(value.real()) + std::abs(value.imag()),
                  std::abs(value.real()) * rounding * time};
      }
      sum.value += share * kernel.value;
      sum.magnitude += std::abs(share) * kernel.magnitude;
      sum.rounding += std::abs(share) * kernel.rounding;
    }
    weights[k] = sum;
  }
  return weights;
}

void Inversion::add(std::size_t point, const std::vector<Complex>& transform, double noise) {
  const double largest = largest_part(transform, sum_.ranks);
  const std::vector<Weight> by_time = weights(point);
  const bool is_at_end = double(point) + 2 >= contour_.size();
  for (std::size_t k = 0; k < by_time.size(); ++k) {
    const Complex weight = by_time[k].value;
    const double magnitude = by_time[k].magnitude * largest;
    magnitudes_[k] += magnitude;
    sum_.errors[k] += (noise + 4 * epsilon) * magnitude + by_time[k].rounding * largest;
    // Where A is far from normal, the transform can grow towards the contour's end.
    if (is_at_end) sum_.errors[k] += 10 * magnitude;
    const double sign = point % 2 == 0 ? 1 : -1;
    for (std::size_t i = 0; magnitude > 0 && i < transform.size(); ++i) {
      const double value =
          weight.real() * transform[i].real() - weight.imag() * transform[i].imag();
      sum_.values[k][i] += value;
      alternating_[k][i] += sign * value;
    }
  }
}

Field Inversion::field() && {
  for (std::size_t k = 0; k < sum_.errors.size(); ++k) {
    // Twice the points square the rule's relative error, once that is small.
    const double coarse = largest_part(alternating_[k], sum_.ranks);
    const double largest = largest_part(sum_.values[k], sum_.ranks);
    const double size = std::min(magnitudes_[k] / 100, largest);
    sum_.errors[k] += contour_.is_doubled() || coarse >= size ? coarse : coarse * (coarse / size);
    if (sum_.errors[k] < lost && largest < lost) continue;
    sum_.errors[k] = lost;
    std::fill(sum_.values[k].begin(), sum_.values[k].end(), 0);
  }
  return std::move(sum_);
}

}  // namespace fracwalk
