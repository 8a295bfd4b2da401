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
/// Times within so many decades of 1 leave the rule its twelve digits.
constexpr double usual_decades = 12;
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

/// On parts so short that s^a is a polynomial of a low degree. `value` takes a piece, and a
/// distance back from its end.
template <class Value>
std::vector<GaussPoint> measure_of(const Piecewise& pieces, const Value& value) {
  const std::vector<GaussPoint> rule = gauss_rule(20);
  std::vector<GaussPoint> measure;
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    const double width = pieces.last(piece) - pieces.first(piece);
    const int parts = 1 + int(orders_a_density * width);
    for (int part = 0; part < parts; ++part) {
      for (const auto& [place, weight] : rule) {
        const double back = width * (part + place) / parts;
        const double amount = weight * width / parts * value(piece, back);
        if (amount > 0) measure.push_back({pieces.last(piece) - back, amount});
      }
    }
  }
  return measure;
}

long double symbol_at(const std::vector<GaussPoint>& measure, long double s) {
  long double sum = 0;
  for (const auto& [order, weight] : measure)
    sum += weight * std::pow(s, static_cast<long double>(order));
  return sum;
}

/// An extreme time weighs the orders at one end by a huge factor, and with them the rule's error.
void check_rule(const std::vector<GaussPoint>& rule, const DerivativeTerm& term,
                const Piecewise& pieces, const std::vector<double>& times) {
  const auto is_extreme = [](double time) {
    return time > 0 && std::abs(std::log10(time)) >= usual_decades;
  };
  if (std::none_of(times.begin(), times.end(), is_extreme)) return;
  const std::vector<GaussPoint> exact = measure_of(pieces, [&](std::size_t piece, double back) {
    return term.density(pieces.last(piece) - back);
  });
  for (const double time : times) {
    if (!is_extreme(time)) continue;
    const long double s = 1.0L / time;
    if (std::abs(symbol_at(rule, s) / symbol_at(exact, s) - 1) <= 3 * density_accuracy) continue;
    refuse_density(concat("cannot be integrated to nine digits at the time ", time,
                          ". Use units in which the times are nearer 1."));
  }
}

}  // namespace

std::vector<DerivativeTerm> orders_of_density(const DerivativeTerm& term,
                                              const std::vector<double>& times,
                                              const TimeFacts& known) {
  const Piecewise pieces = trace_density(term, known).pieces;
  const auto traced = [&](std::size_t piece, double back) { return pieces.value(piece, back); };
  const std::vector<GaussPoint> measure = measure_of(pieces, traced);
  if (measure.empty()) {
    refuse_density("is 0 for the orders from 0 to 1. Give a sharp peak as a term with an order.");
  }
  const std::vector<GaussPoint> rule = condensed(measure, orders_a_density);
  check_rule(rule, term, pieces, times);
  std::vector<DerivativeTerm> orders;
  orders.reserve(rule.size());
  for (const auto& [order, weight] : rule) {
    // No part of a density is of order 1, which would hold a mobile start.
    orders.push_back({std::clamp(order, 1e-300, std::nextafter(1.0, 0.0)), weight * term.weight});
  }
  return orders;
}

}  // namespace fracwalk
