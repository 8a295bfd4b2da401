// What <complex> lacks.
#pragma once

#include <cmath>
#include <complex>

namespace fracwalk {

using Complex = std::complex<double>;

inline Complex complex_expm1(Complex z) {
  const double half_sine = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half_sine * half_sine,
          std::exp(z.real()) * std::sin(z.imag())};
}

/// a / b for b of moderate size, without the library's slow guards against overflow.
inline Complex quotient(Complex a, Complex b) {
  const double inverse = 1 / (b.real() * b.real() + b.imag() * b.imag());
  return {(a.real() * b.real() + a.imag() * b.imag()) * inverse,
          (a.imag() * b.real() - a.real() * b.imag()) * inverse};
}

}  // namespace fracwalk
