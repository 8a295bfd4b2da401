#include "fracwalk/solver/check_derivative.hpp"

#include <algorithm>

#include "fracwalk/core/option_error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/special/laplace_symbol.hpp"

namespace fracwalk {

void check_derivative(const Options& options) {
  const Equation& equation = options.equation;
  const std::vector<DerivativeTerm>& terms = equation.derivative;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const auto fault = fault_of(terms[k]);
    if (!fault) continue;
    throw option_error(
        "derivative",
        concat("has a term, number ", k + 1, " counted from 1, ",
               fault->member.empty() ? "that" : "whose " + fault->member, " ", fault->complaint));
  }
  const auto is_mobile = [](const DerivativeTerm& term) { return term.order == 1.0; };
  const bool has_mobile_zone =
      terms.empty() ? equation.alpha == 1 : std::any_of(terms.begin(), terms.end(), is_mobile);
  if (equation.start == Start::mobile && !has_mobile_zone) {
    throw option_error("start",
                       "is mobile, but `derivative` has no term of order 1 to hold the start. Add "
                       "one, or leave `start` out.");
  }
  if (terms.empty()) return;
  if (equation.alpha != 1) {
    throw option_error("alpha", "is given beside `derivative`. Make it one of the terms.");
  }
  if (equation.beta != 1) {
    throw option_error("beta", "goes only with `alpha`, and not with `derivative`. Leave it out.");
  }
  if (options.method == Method::classic) {
    throw option_error("method",
                       "is classic, which keeps to the paper's scope and cannot take `derivative`. "
                       "Use fast or deterministic, or `alpha`.");
  }
}

Equation settled(Equation equation) {
  if (!equation.derivative.empty()) {
    const LaplaceSymbol symbol(equation);
    equation.derivative = symbol.terms();
    if (!symbol.is_power()) return equation;
    equation.alpha = symbol.highest_order();
  }
  equation.derivative.clear();
  equation.start = Start::caputo;
  return equation;
}

}  // namespace fracwalk
