#include "fracwalk/problem/formula/samples.hpp"

#include "fracwalk/problem/arrays/pieces.hpp"

namespace fracwalk {

Samples sample_formula(const Formula& formula, Ordinal count,
                       const std::function<std::optional<Point>(Ordinal)>& place,
                       const std::string& key, Allowed allowed) {
  if (const auto& constant = formula.constant()) {
    require_allowed(*constant, allowed, key);
    return *constant;
  }
  HostArray<double> values = unfilled_on_host<double>(key, count);
  for_pieces(count, [&](Ordinal first, Ordinal last) {
    Evaluator evaluator(formula, key, allowed);
    for (Ordinal k = first; k < last; ++k) {
      const std::optional<Point> point = place(k);
      values(k) = point ? evaluator.at(*point) : 0;
    }
  });
  return values;
}

}  // namespace fracwalk
