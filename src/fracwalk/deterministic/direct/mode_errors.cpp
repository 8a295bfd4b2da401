#include "fracwalk/deterministic/direct/mode_errors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/constants.hpp"

namespace fracwalk {
namespace {

/// On each side of 0.
constexpr int trial_modes = 32;

/// The factors of H − ζ, for the projection's Hessenberg matrix H.
class ShiftedHessenberg {
 public:
  ShiftedHessenberg(const Projection& projection, double eigenvalue)
      : upper_(projection.columns), is_swapped_(upper_.size()), multiples_(upper_.size()) {
    for (std::size_t j = 0; j < upper_.size(); ++j) {
      std::vector<double>& column = upper_[j];
      column[j] -= eigenvalue;
      eliminate(column, j);
      if (j + 1 == upper_.size()) break;
      is_swapped_[j] = std::abs(column[j + 1]) > std::abs(column[j]);
      if (is_swapped_[j]) std::swap(column[j], column[j + 1]);
      multiples_[j] = column[j + 1] / column[j];
    }
  }

  [[nodiscard]] std::vector<double> solve(std::vector<double> x) const {
    eliminate(x, x.size() - 1);
    for (std::size_t j = x.size(); j-- > 0;) {
      x[j] /= upper_[j][j];
      for (std::size_t i = 0; i < j; ++i) x[i] -= upper_[j][i] * x[j];
    }
    return x;
  }

 private:
  void eliminate(std::vector<double>& column, std::size_t steps) const {
    for (std::size_t i = 0; i < steps; ++i) {
      if (is_swapped_[i]) std::swap(column[i], column[i + 1]);
      column[i + 1] -= multiples_[i] * column[i];
    }
  }

  std::vector<std::vector<double>> upper_;  ///< By column.
  std::vector<bool> is_swapped_;
  std::vector<double> multiples_;
};

}  // namespace

ModeErrors::ModeErrors(const Projection& projection, const Term& term, TimeRange times,
                       double growth, bool needs_gains)
    : projection_(projection) {
  std::vector<double> horizons;
  horizons.reserve(term.lags.size());
  for (const double lag : term.lags) horizons.push_back(term.symbol.horizon(lag));
  std::vector<ScalarFunction> of_decay(term.lags.size());
  const auto value_at = [&](std::size_t lag, double rate) -> long double {
    if (rate > 0 || term.mittag_leffler) return term.value(term.lags[lag], rate);
    if (!of_decay[lag]) of_decay[lag] = term.function(term.lags[lag], {0, HUGE_VAL, 1});
    return of_decay[lag](rate * horizons[lag]).real();
  };
  const auto add = [&](double rate) {
    Mode& mode = modes_.emplace_back(Mode{projection.shift / (projection.shift - rate), {}, {}});
    std::vector<long double> at_lags(term.lags.size());
    for (std::size_t time = times.first; time < times.last; ++time) {
      long double& sum = mode.values.emplace_back(0);
      long double& noise = mode.noises.emplace_back(0);
      for (const auto& [lag, share] : term.shares[time]) {
        long double& value = at_lags[lag];
        const double x = rate * horizons[lag];
        if (value == 0) value = value_at(lag, rate);
        sum += share * value;
        noise += std::abs(share) * (1e-12 * std::abs(value) + 1e-14 / (1 + std::abs(x)));
      }
    }
  };
  for (int trial = 1; trial <= trial_modes; ++trial) {
    if (growth > 0) add(growth * trial / trial_modes);
    // These are Chebyshev's points among the eigenvalues of Z.
    const double slope = std::tan(pi / 2 * (trial - 0.5) / trial_modes);
    if (projection.is_tridiagonal || needs_gains) add(-projection.shift * slope * slope);
  }
}

void ModeErrors::follow_basis(Mode& mode) const {
  if (mode.sizes.empty()) mode.sizes.push_back(mode.eigenvalue / projection_.start);
  for (std::size_t j = mode.sizes.size() - 1; j < projection_.columns.size(); ++j) {
    const std::vector<double>& column = projection_.columns[j];
    long double next = mode.eigenvalue * mode.sizes[j];
    for (std::size_t i = projection_.is_tridiagonal && j > 0 ? j - 1 : 0; i <= j; ++i) {
      next -= column[i] * mode.sizes[i];
    }
    mode.sizes.push_back(next / column[j + 1]);
  }
}

std::vector<double> ModeErrors::operator()(const Field& coordinates) {
  std::vector<double> errors(coordinates.errors.size());
  const bool is_whole = projection_.heights.size() == projection_.columns.size();
  if (is_whole) return errors;
  for (Mode& mode : modes_) {
    if (!projection_.is_tridiagonal && mode.eigenvalue < 1) continue;
    follow_basis(mode);
    // Like the coordinates, these are for vectors whose largest entry is 1.
    std::vector<long double> sizes = mode.sizes;
    long double largest = 0;
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      sizes[j] /= projection_.heights[j];
      largest = std::max(largest, std::abs(sizes[j]));
    }
    // A mode that the basis scales beyond any number is not there.
    for (std::size_t k = 0; std::isfinite(largest) && k < errors.size(); ++k) {
      long double miss = mode.values[k];
      for (std::size_t j = 0; j + 1 < sizes.size(); ++j)
        miss -= coordinates.values[k][j] * sizes[j];
      const long double error = (std::abs(miss) - mode.noises[k]) / largest;
      errors[k] = error < lost ? std::max(errors[k], double(error)) : lost;
    }
  }
  return errors;
}

// Let the term's function be ζ F(ζ), so that the coordinates are c = start F(H) e₀. In a mode with
// eigenvalue ζ, the error of the first solve enters times F(ζ). Those of the others enter times the
// divided difference (H − ζ)⁻¹ (c − start F(ζ) e₀).
std::vector<std::vector<double>> ModeErrors::gains(const Field& coordinates) const {
  const std::vector<double>& heights = projection_.heights;
  const std::size_t size = projection_.columns.size();
  // Without symmetry, real modes show only a part of what a matrix can do to an error.
  const double margin = projection_.is_tridiagonal ? 1 : 2;
  std::vector<std::vector<double>> gains(coordinates.values.size(), std::vector<double>(size + 1));
  for (const Mode& mode : modes_) {
    const ShiftedHessenberg shifted(projection_, double(mode.eigenvalue));
    for (std::size_t k = 0; k < gains.size(); ++k) {
      const auto raise = [&](std::size_t solve, double gain) {
        gains[k][solve] = std::abs(gain) < lost / margin
                              ? std::max(gains[k][solve], margin * std::abs(gain))
                              : lost;
      };
      const auto first = double(mode.values[k] / mode.eigenvalue);
      std::vector<double> load = coordinates.values[k];
      for (std::size_t j = 0; j < size; ++j) load[j] /= heights[j];
      load[0] -= projection_.start * first;
      const std::vector<double> differences = shifted.solve(std::move(load));
      raise(0, first);
      for (std::size_t j = 0; j < size; ++j) raise(j + 1, differences[j] * heights[j]);
    }
  }
  return gains;
}

}  // namespace fracwalk
