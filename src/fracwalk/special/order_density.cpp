#include "fracwalk/special/order_density.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "fracwalk/core/option_error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/special/gauss.hpp"
#include "fracwalk/special/profile.hpp"

namespace fracwalk {
namespace {

constexpr int orders_a_density = 32;
/// As a share of the density's integral.
constexpr double density_accuracy = 3e-10;
/// As that of cos(π/2), which may have either sign.
constexpr double rounded_zero = 1e-14;

[[noreturn]] void refuse_density(const std::string& complaint) {
  throw option_error("derivative", concat(density_subject, " ", complaint));
}

Profile trace_density(const DerivativeTerm& term, const TimeFacts& known) {
  const auto checked = [&](double order) {
    const double value = term.density(order);
    if (value < -rounded_zero) {
      refuse_density(concat("is ", value, " at the order ", order, ", but must not be negative."));
    }
    return value;
  };
  try {
    Profile profile = trace_profile(checked, known, {1});
    const long double error = profile.error.total() + profile.missed;
    if (error <= density_accuracy * profile.mass.total()) return profile;
  } catch (const SettingError& error) {
    if (error.key() != "source") throw;
  }
  refuse_density(
      "cannot be integrated to nine digits: it has a pole, or no value at some orders. Use one "
      "that "
      "is finite from 0 to 1, and give a sharp peak as a term with an order.");
}

/// On parts so short that s^a is a polynomial of a low degree.
std::vector<GaussPoint> measure_of(const Piecewise& pieces) {
  const std::vector<GaussPoint> rule = gauss_rule(20);
  std::vector<GaussPoint> measure;
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    const double width = pieces.last(piece) - pieces.first(piece);
    const int parts = 1 + int(orders_a_density * width);
    for (int part = 0; part < parts; ++part) {
      for (const auto& [place, weight] : rule) {
        const double back = width * (part + place) / parts;
        const double amount = weight * width / parts * pieces.value(piece, back);
        if (amount > 0) measure.push_back({pieces.last(piece) - back, amount});
      }
    }
  }
  return measure;
}

}  // namespace

std::vector<DerivativeTerm> orders_of_density(const DerivativeTerm& term, const TimeFacts& known) {
  const std::vector<GaussPoint> measure = measure_of(trace_density(term, known).pieces);
  if (measure.empty()) {
    refuse_density("is 0 for the orders from 0 to 1. Give a sharp peak as a term with an order.");
  }
  std::vector<DerivativeTerm> orders;
  for (const auto& [order, weight] : condensed(measure, orders_a_density)) {
    // No part of a density is of order 1, which would hold a mobile start.
    orders.push_back({std::clamp(order, 1e-300, std::nextafter(1.0, 0.0)), weight * term.weight});
  }
  return orders;
}

}  // namespace fracwalk
