#include "fracwalk/app/deck/equation_keys.hpp"

#include <cmath>

#include "fracwalk/app/deck/derivative_keys.hpp"
#include "fracwalk/app/deck/problem_keys.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/number.hpp"

namespace fracwalk {
namespace {

void read_order(const Key& alpha, Deck& deck) {
  if (alpha.is_section() && alpha.members().size() == 1) {
    if (const auto file = alpha.find("file")) {
      deck.spec.orders = FileField{file->input_file()};
      return;
    }
  }
  const Coefficient order = read_coefficient(alpha);
  const auto* formula = std::get_if<Formula>(&order);
  if (formula != nullptr && formula->constant()) {
    deck.options.equation.alpha = formula->constant().value_or(1);
  } else {
    deck.spec.orders = order;
  }
}

std::vector<double> read_time_range(const Key& range) {
  range.allow_only({"from", "to", "count", "spacing"});
  const Key from_key = range.required("from", "the first time");
  const Key to_key = range.required("to", "the last time");
  const Key count_key = range.required("count", "the number of times");
  const double from = from_key.number();
  const double to = to_key.number();
  const auto count = count_key.whole_number<std::int64_t>();
  const bool is_log = range.with_default("spacing", "linear").one_of({"linear", "log"}) == 1;
  if (from < 0) from_key.fail(concat("is ", from, ", but must be 0 or more."));
  if (is_log && from == 0) from_key.fail("is 0, but must be positive with spacing: log.");
  if (to < from) to_key.fail(concat("is ", to, ", but must not be before the first, ", from, "."));
  if (count < (from == to ? 1 : 2) || count > max_time_count) {
    count_key.fail(concat("is ", count, ", but must be from 2 to ", max_time_count, "."));
  }

  std::vector<double> times(count, from);
  for (std::int64_t k = 1; k + 1 < count; ++k) {
    const double way = double(k) / double(count - 1);
    const double time =
        is_log ? std::pow(from, 1 - way) * std::pow(to, way) : from + (to - from) * way;
    // So that 0.3 is 0.3, and no machine's last bit enters a checkpoint.
    times[k] = parse_real(rounded(time, 14)).value_or(time);
  }
  times.back() = to;
  return times;
}

}  // namespace

void read_equation_keys(const Key& section, Deck& deck) {
  section.allow_only({"alpha", "derivative", "start", "time", "beta"});
  Equation& equation = deck.options.equation;
  if (const auto start = section.find("start"))
    equation.start = Start(start->one_of({"caputo", "mobile"}));
  const Key time = section.required("time", "a time, or a list of times");
  equation.times = time.is_section() ? read_time_range(time) : time.numbers();
  if (const auto derivative = section.find("derivative")) {
    if (const auto alpha = section.find("alpha")) {
      alpha->fail("is given beside equation.derivative. Remove it, or make it one of the terms.");
    }
    read_derivative(*derivative, deck);
  } else {
    read_order(section.required("alpha", "the order of the derivative, in (0, 1]"), deck);
  }
  equation.beta = section.with_default("beta", equation.beta).number();
}

}  // namespace fracwalk
