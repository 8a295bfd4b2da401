#include "fracwalk/special/fourier.hpp"

#include <utility>

#include "fracwalk/core/constants.hpp"

namespace fracwalk {
namespace {

using Complex = std::complex<double>;

/// Replaces x_k by Σ_j x_j e^{−2πijk/n}.
void fast_fourier_transform(std::vector<Complex>& x) {
  const std::size_t n = x.size();
  for (std::size_t i = 1, reversed = 0; i < n; ++i) {
    std::size_t bit = n / 2;
    for (; (reversed & bit) != 0; bit /= 2) reversed ^= bit;
    reversed ^= bit;
    if (i < reversed) std::swap(x[i], x[reversed]);
  }
  std::vector<Complex> roots;
  roots.reserve(n / 2);
  for (std::size_t half = 1; half < n; half *= 2) {
    // Every other root is one of the pass before.
    roots.resize(half);
    for (std::size_t k = half; k-- > 0;) {
      roots[k] =
          k > 0 && k % 2 == 0 ? roots[k / 2] : std::polar(1.0, -pi * double(k) / double(half));
    }
    for (std::size_t first = 0; first < n; first += 2 * half) {
      for (std::size_t k = first; k < first + half; ++k) {
        const Complex odd = roots[k - first] * x[k + half];
        x[k + half] = x[k] - odd;
        x[k] += odd;
      }
    }
  }
}

}  // namespace

std::vector<double> real_fourier_coefficients(std::vector<Complex> values) {
  // Packing a_{2k} + i a_{2k+1} into one number halves the transform.
  const std::size_t half = values.size() - 1;
  const auto pack = [&](std::size_t j, Complex here, Complex mirrored) {
    const Complex turn = std::polar(1.0, -pi * double(j) / double(half)) * Complex(0, 1);
    return (here + std::conj(mirrored) + turn * (here - std::conj(mirrored))) /
           (2.0 * double(half));
  };
  for (std::size_t j = 0; j <= half / 2; ++j) {
    const Complex low = values[j];
    const Complex high = values[half - j];
    values[j] = pack(j, low, high);
    values[half - j] = pack(half - j, high, low);
  }
  values.pop_back();
  fast_fourier_transform(values);

  std::vector<double> coefficients;
  coefficients.reserve(2 * half);
  for (const Complex pair : values)
    coefficients.insert(coefficients.end(), {pair.real(), pair.imag()});
  return coefficients;
}

}  // namespace fracwalk
