#include "fracwalk/special/piecewise.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/constants.hpp"

namespace fracwalk {
namespace {

/// Σ c_k T_k(x), by Clenshaw's recurrence.
double chebyshev_sum(const double* coefficients, std::size_t count, double x) {
  double later = 0;
  double sum = 0;
  for (std::size_t k = count - 1; k > 0; --k) {
    later = std::exchange(sum, coefficients[k] - later + 2 * x * sum);
  }
  return coefficients[0] - later + x * sum;
}

/// Row k gives the coefficient of T_k from the values.
auto cosine_transform() {
  constexpr int n = Interpolant::degree;
  std::array<Interpolant::Values, n + 1> rows{};
  for (int k = 0; k <= n; ++k) {
    for (int j = 0; j <= n; ++j) {
      const double share = (k % n == 0 ? 1.0 : 2.0) / (j % n == 0 ? 2 * n : n);
      rows[k][j] = share * std::cos(pi * (k * (n - j) % (2 * n)) / n);
    }
  }
  return rows;
}

std::size_t span_at(const std::vector<double>& ends, long double time) {
  return std::upper_bound(ends.begin() + 1, ends.end() - 1, time) - ends.begin() - 1;
}

}  // namespace

const Interpolant::Values& Interpolant::places() {
  static const Values all = [] {
    Values found{};
    for (int j = 0; j <= degree; ++j) found[j] = (1 - std::cos(pi * j / degree)) / 2;
    return found;
  }();
  return all;
}

Interpolant::Interpolant(const Values& values) {
  if (std::equal(values.begin() + 1, values.end(), values.begin())) {
    coefficients_[0] = values[0];
    count_ = 1;
    return;
  }
  static const auto transform = cosine_transform();
  for (int k = 0; k <= degree; ++k) {
    for (int j = 0; j <= degree; ++j) coefficients_[k] += transform[k][j] * values[j];
  }
}

double Interpolant::operator()(double place) const {
  return chebyshev_sum(coefficients_.data(), count_, 2 * place - 1);
}

double Interpolant::tail() const {
  return std::abs(coefficients_[degree - 1]) + std::abs(coefficients_[degree]);
}

void Piecewise::append(double last, const Interpolant& polynomial) {
  if (polynomial.count_ == 1) return append(last, polynomial.coefficients_[0]);
  coefficients_.insert(coefficients_.end(), polynomial.coefficients_.begin(),
                       polynomial.coefficients_.end());
  starts_.push_back(coefficients_.size());
  ends_.push_back(last);
}

void Piecewise::append(double last, double constant) {
  if (size() > 0 && starts_.back() == starts_.end()[-2] + 1 && coefficients_.back() == constant) {
    ends_.back() = last;
    return;
  }
  coefficients_.push_back(constant);
  starts_.push_back(coefficients_.size());
  ends_.push_back(last);
}

std::size_t Piecewise::piece_at(long double time) const { return span_at(ends_, time); }

double Piecewise::value(std::size_t piece, double back) const {
  return chebyshev_sum(&coefficients_[starts_[piece]], starts_[piece + 1] - starts_[piece],
                       1 - 2 * (back / (last(piece) - first(piece))));
}

long double RunningTotal::up_to(long double time) const {
  const std::size_t span = span_at(ends_, time);
  const long double share = (time - ends_[span]) / (ends_[span + 1] - ends_[span]);
  return totals_[span] + std::clamp(share, 0.0L, 1.0L) * (totals_[span + 1] - totals_[span]);
}

}  // namespace fracwalk
