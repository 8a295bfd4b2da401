// Polynomial expansions of a solution's scalar function.
//
// On an ellipse z = centre + radius (w + κ/w), |w| = 1, a function is Σ a_k F_k(X), where
// X = (z − centre) / radius and the Faber polynomials are
//
//     F_0 = 1,   F_1 = X,   F_2 = X² − 2κ,   F_{k+1} = X F_k − κ F_{k−1}.
//
// A circle (κ = 0) gives powers of X. The one through 0 with radius Λt^α gives the weights q_n of
// Σ q_n Pⁿ, the law of a walk's step count. A segment (κ = 1) gives Chebyshev polynomials.
#pragma once

#include <functional>
#include <vector>

#include "fracwalk/special/mittag_leffler.hpp"

namespace fracwalk {

/// It is real on the real axis, and has no singularity on or in the ellipse.
using ScalarFunction = std::function<Complex(Complex)>;

struct Ellipse {
  double right;       ///< Where it meets the real axis on the right.
  double half_width;  ///< Along the real axis.
  double flatness;    ///< κ: 0 for a circle, 1 for a segment.

  [[nodiscard]] double centre() const { return right - half_width; }
  [[nodiscard]] double radius() const { return half_width / (1 + flatness); }
  [[nodiscard]] Complex at(double angle) const {
    const double sine = std::sin(angle / 2);  // 1 − cos would cancel near the right end
    return {right - 2 * half_width * sine * sine, radius() * (1 - flatness) * std::sin(angle)};
  }
  [[nodiscard]] Ellipse scaled(double factor) const {
    return {right * factor, half_width * factor, flatness};
  }
};

/// Longer expansions take too much memory and time.
inline constexpr double max_expansion_terms = 1 << 25;

/// A bound on the terms needed for an error of `accuracy` times the function's size. It is infinite
/// where the function overflows on the ellipse.
double expansion_terms(const MittagLeffler& function, const Ellipse& ellipse, double accuracy);

/// The first `count` coefficients a_k, where the later ones are negligible.
std::vector<double> faber_coefficients(const ScalarFunction& function, const Ellipse& ellipse,
                                       double count);

/// The coefficients a_k, as many as `expansion_terms` says, which must be within the limit.
std::vector<double> expand(const MittagLeffler& function, const Ellipse& ellipse, double accuracy);

}  // namespace fracwalk
