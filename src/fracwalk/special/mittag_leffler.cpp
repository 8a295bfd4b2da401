#include "fracwalk/special/mittag_leffler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/constants.hpp"

namespace fracwalk {

MittagLeffler::MittagLeffler(double alpha, double beta)
    : alpha_(alpha),
      beta_(beta),
      // For large β the vertex follows the integrand's saddle point, which avoids cancellation.
      vertex_(std::max(3.0, beta - alpha)),
      spacing_(std::min(0.125, 0.25 / std::sqrt(vertex_))),
      grids_{nodes(0), nodes(0.5)},
      far_(64 * std::abs(grids_[0].front().s_to_alpha)) {
  for (const Node& node : grids_[0]) {
    Complex term = node.weight;
    for (double& moment : moments_) moment += std::exchange(term, term * node.s_to_alpha).real();
  }
  // Where a pole's effect on the rule, w^(2−2β) exp(vertex w² + 2πw / spacing), is least.
  const double slope = pi / spacing_;
  const double root = std::sqrt(slope * slope + 4 * vertex_ * std::max(0.0, beta - 1));
  pole_horizon_ = std::max(0.05, (root - slope) / (2 * vertex_));
}

std::vector<MittagLeffler::Node> MittagLeffler::nodes(double shift) const {
  const int reach = int(std::sqrt(44 / vertex_) / spacing_) + 1;
  std::vector<Node> grid;
  for (int k = -reach; k + shift <= reach; ++k) {
    const Complex w(1, (k + shift) * spacing_);
    const Complex s = vertex_ * w * w;
    const Complex weight = vertex_ * spacing_ / pi * w * std::exp(s);
    grid.push_back({s, std::pow(s, alpha_), weight * std::pow(s, alpha_ - beta_),
                    -weight * complex_expm1((alpha_ - 1) * std::log(s))});
  }
  return grid;
}

Complex MittagLeffler::trapezoidal_sum(Complex z, int grid) const {
  const double scale = 1 / std::max({1.0, std::abs(z.real()), std::abs(z.imag())});
  Complex sum = 0;
  if (scale * far_ < 1) {
    const Complex inverse = quotient(1, z * scale) * scale;
    for (auto moment = moments_.rbegin(); moment != moments_.rend(); ++moment) {
      sum = (sum - *moment) * inverse;
    }
    return sum;
  }
  for (const Node& node : grids_[grid]) sum += quotient(node.weight, (node.s_to_alpha - z) * scale);
  return sum * scale;
}

Complex MittagLeffler::operator()(Complex z) const {
  if (alpha_ == 1 && beta_ == 1) return std::exp(z);
  const double angle = std::arg(z) / alpha_;
  if (std::abs(angle) >= pi) return trapezoidal_sum(z, 0);

  // The transform has a pole at s = z^(1/α), where 1 + iu = w.
  const double modulus = std::pow(std::abs(z), 1 / alpha_);
  const Complex w = std::polar(std::sqrt(modulus / vertex_), angle / 2);
  if (w.real() < pole_horizon_ || modulus * std::cos(angle) < -745) return trapezoidal_sum(z, 0);

  // The rule's error from a simple pole is known exactly, on whichever side of the parabola it
  // lies.
  const int grid = std::abs(std::remainder(w.imag() / spacing_, 1.0)) < 0.25 ? 1 : 0;
  const Complex pole = std::polar(modulus, angle);
  const Complex residue = std::exp(pole + (1 - beta_) * std::log(pole)) / alpha_;
  const Complex nearness = std::exp(2 * pi / spacing_ * (1.0 - w)) * (grid == 0 ? 1.0 : -1.0);
  return trapezoidal_sum(z, grid) + residue / (1.0 - nearness);
}

double MittagLeffler::operator()(double x) const {
  if (beta_ != 1 || x > 0) return (*this)(Complex(x)).real();
  // Summing the difference from e^x keeps the relative accuracy as α nears 1.
  const double scale = 1 / std::max(1.0, -x);
  Complex sum = 0;
  for (const Node& node : grids_[0]) {
    sum += quotient(node.excess_weight, (node.s_to_alpha - x) * scale * ((node.s - x) * scale));
  }
  return std::exp(x) + x * scale * sum.real() * scale;
}

}  // namespace fracwalk
