#include "fracwalk/deterministic/direct/projection.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/prices.hpp"
#include "fracwalk/deterministic/direct/one_thread.hpp"
#include "fracwalk/special/poles.hpp"

// NOLINTBEGIN(readability-identifier-naming): LAPACK's own names.
extern "C" {
void dhseqr_(const char* job, const char* vectors, const int* n, const int* low, const int* high,
             double* h, const int* ldh, double* real, double* imaginary, double* z, const int* ldz,
             double* work, const int* work_size, int* info, std::size_t, std::size_t);
void zgbsv_(const int* n, const int* below, const int* above, const int* sides,
            std::complex<double>* band, const int* ldb, int* pivots, std::complex<double>* b,
            const int* ldx, int* info);
}
// NOLINTEND(readability-identifier-naming)

namespace fracwalk {
namespace {

/// In entries of the small matrix, over all the points of a contour.
constexpr double most_contour_work = 1e9;
/// The same, for the digits of a solution that has died away.
constexpr double most_following_work = 2e6;
constexpr double small_error = deterministic_accuracy / 100;
constexpr int one = 1;

std::vector<Complex> eigenvalues(const Projection& projection) {
  const int size = int(projection.columns.size());
  std::vector<double> dense(std::size_t(size) * size);
  for (int j = 0; j < size; ++j) {
    std::copy_n(projection.columns[j].begin(), std::min(j + 2, size),
                &dense[std::size_t(j) * size]);
  }
  std::vector<double> real(size);
  std::vector<double> imaginary(size);
  std::vector<double> work(std::size_t{11} * size);
  const int work_size = int(work.size());
  int info = 0;
  [[maybe_unused]] const OneThread alone;
  dhseqr_("E", "N", &size, &one, &size, dense.data(), &size, real.data(), imaginary.data(),
          work.data(), &one, work.data(), &work_size, &info, 1, 1);
  std::vector<Complex> values;
  for (int k = info; k < size; ++k) values.emplace_back(real[k], imaginary[k]);
  return values;
}

/// The eigenvalues of the projected A. Those that A cannot have are left out: they stand for modes
/// that are gone at once, and the contour leaves out what lies beyond it.
std::vector<Complex> rates_of(const Projection& projection) {
  std::vector<Complex> rates;
  for (const Complex value : eigenvalues(projection)) {
    const Complex rate = projection.shift * (1.0 - 1.0 / value);
    const bool is_stray = std::abs(value) < 1e-13 ||
                          rate.real() > std::max(0.0, projection.growth_bound) + projection.shift;
    if (!is_stray) rates.push_back(rate);
  }
  return rates;
}

/// (z − A)⁻¹ shape = ((z / shift − 1) Z + I)⁻¹ Z shape / shift.
std::vector<Complex> resolve(const Projection& projection, Complex z, std::vector<Complex>& band) {
  const int size = int(projection.columns.size());
  const int above = projection.is_tridiagonal ? 1 : size - 1;
  const int pitch = above + 3;
  const Complex factor = z / projection.shift - 1.0;
  band.resize(std::size_t(pitch) * size);
  for (int j = 0; j < size; ++j) {
    Complex* diagonal = &band[std::size_t(j) * pitch + above + 1];
    for (int i = std::max(0, j - above); i < std::min(j + 2, size); ++i) {
      diagonal[i - j] = factor * projection.columns[j][i];
    }
    // Where Z is nearly I, this keeps a small z from being rounded away.
    const double own = projection.columns[j][j];
    diagonal[0] = z / projection.shift * own + (1 - own);
  }
  std::vector<Complex> solved(size);
  solved[0] = projection.start / projection.shift;
  std::vector<int> pivots(size);
  int info = 0;
  [[maybe_unused]] const OneThread alone;
  zgbsv_(&size, &one, &above, &one, band.data(), &pitch, pivots.data(), solved.data(), &size,
         &info);
  for (int j = 0; j < size; ++j) solved[j] *= info == 0 ? projection.heights[j] : HUGE_VAL;
  return solved;
}

Field invert_projected(const Projection& projection, const Term& term, TimeRange times,
                       const Poles& poles, double shift) {
  const std::size_t size = projection.columns.size();
  const double work = double(size) * (projection.is_tridiagonal ? 1 : double(size)) + 500;
  Field best = Field::zero(times.last - times.first, size, lost);
  if (!(shift * term.lags.front() < std::log(lost))) return best;
  // No narrower contour saves the digits of a solution that is this far below its slowest mode.
  const double rounding = small_error * std::exp(shift * term.lags.back());
  std::vector<Complex> band;
  for (double opening = Contour::widest_opening;; opening *= 0.7) {
    const Contour contour({&term}, times, shift, opening, /*is_doubled=*/true);
    if (!(contour.size() * work < (shift < 0 ? most_following_work : most_contour_work)))
      return best;
    if (!poles.are_cleared_by(contour)) continue;

    Inversion inversion(contour, term, times, size);
    for (std::size_t point = 0; double(point) < contour.size(); ++point) {
      if (point % 256 == 255) projection.spend(price::seconds(256 * price::complex_entry * work));
      inversion.add(point, resolve(projection, term.symbol(contour.point(point)), band), 0);
    }
    // Far from normal, a matrix acts as if it had poles beyond its eigenvalues.
    Field field = std::move(inversion).field();
    const double error = field.relative_error();
    const bool gains = error < best.relative_error() / 2;
    const bool is_rounding = error < 1e-3 || max_magnitude(field.errors) < rounding;
    if (gains) best = std::move(field);
    if (error < small_error || error == HUGE_VAL || (!gains && is_rounding)) return best;
    opening *= 0.7;
  }
}

}  // namespace

Field solve_projected(const Projection& projection, const Term& term, TimeRange times) {
  const Poles poles(term.symbol, rates_of(projection));
  const double rightmost = poles.rightmost();
  // Without a singularity at 0 the contour can follow a solution that dies away.
  const bool can_follow = !term.is_source && term.beta == 1 && rightmost < 0;
  Field field = invert_projected(projection, term, times, poles, std::max(0.0, rightmost));
  if (!can_follow || field.relative_error() < small_error) return field;
  Field followed = invert_projected(projection, term, times, poles, rightmost);
  return std::move(followed.errors.back() < field.errors.back() ? followed : field);
}

}  // namespace fracwalk
