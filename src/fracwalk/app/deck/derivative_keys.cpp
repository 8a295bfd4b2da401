#include "fracwalk/app/deck/derivative_keys.hpp"

#include <optional>
#include <string>
#include <vector>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/problem/formula/bounds.hpp"
#include "fracwalk/special/laplace_symbol.hpp"
#include "fracwalk/special/order_density.hpp"

namespace fracwalk {
namespace {

constexpr std::size_t most_derivative_terms = 200;

/// Its density only stands in for the formula.
DerivativeTerm read_derivative_term(const Key& key) {
  if (!key.is_section()) key.fail("must be a term such as {order: 0.5, weight: 2}.");
  key.allow_only({"order", "weight", "tempering", "exchange_rate", "density"});
  DerivativeTerm term;
  if (const auto order = key.find("order")) term.order = order->number();
  if (const auto tempering = key.find("tempering")) term.tempering = tempering->number();
  if (const auto rate = key.find("exchange_rate")) term.exchange_rate = rate->number();
  if (key.find("density")) term.density = [](double /*order*/) { return 1.0; };
  term.weight = key.with_default("weight", term.weight).number();
  if (const auto fault = fault_of(term)) {
    key.find(fault->member).value_or(key).fail(fault->complaint);
  }
  return term;
}

std::vector<DerivativeTerm> orders_of_formula(const Key& density, double weight,
                                              const std::vector<double>& times) {
  const Formula formula = density.formula(Formula::Of::order);
  Evaluator evaluator(formula, density.path());
  const Expression expression = expression_of(formula.text());
  TimeFacts known;
  known.bounds = [&](double first, double last) { return bounds_of(expression, first, last); };
  const auto value_at = [&](double order) { return evaluator.at_time(order); };
  try {
    return orders_of_density(DerivativeTerm::distributed(value_at, weight), times, known);
  } catch (const SettingError& error) {
    const std::string message = error.what();
    const std::string subject = error.key() == density.path() ? density.path() : density_subject;
    density.fail(message.substr(message.find(subject) + subject.size() + 1));
  }
}

/// In ASCII, for terminals and pictures.
std::string text_of_term(const DerivativeTerm& term) {
  const auto shown = [](double number) { return rounded(number, 4); };
  const std::string weight = term.weight == 1 ? "" : shown(term.weight) + " ";
  if (const auto& rate = term.exchange_rate) {
    return concat(shown(term.weight * *rate), " s/(s + ", shown(*rate), ")");
  }
  if (!term.order) return weight + "(a density of orders)";
  if (*term.order == 1) return weight + "s";
  const std::string power = "^" + shown(*term.order);
  if (term.tempering == 0) return concat(weight, "s", power);
  const std::string tempering = shown(term.tempering);
  return concat(weight, "((s + ", tempering, ")", power, " - ", tempering, power, ")");
}

}  // namespace

void read_derivative(const Key& derivative, Deck& deck) {
  constexpr std::size_t most_shown = 4;
  std::vector<DerivativeTerm>& terms = deck.options.equation.derivative;
  const std::vector<Key> keys = derivative.numbered_items(most_derivative_terms);
  for (const Key& key : keys) {
    const DerivativeTerm term = read_derivative_term(key);
    deck.symbol += (deck.symbol.empty() ? "symbol " : " + ") + text_of_term(term);
    const auto density = key.find("density");
    const auto plain = density
                           ? orders_of_formula(*density, term.weight, deck.options.equation.times)
                           : std::vector{term};
    terms.insert(terms.end(), plain.begin(), plain.end());
  }
  if (keys.size() > most_shown) deck.symbol = concat("a symbol of ", keys.size(), " terms");
  if (deck.options.equation.start == Start::mobile) deck.symbol += ", mobile start";
}

}  // namespace fracwalk
