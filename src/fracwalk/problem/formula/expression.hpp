// What a formula means, as steps on a stack. muparser computes its values, but does not show this.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "fracwalk/problem/formula/functions.hpp"

namespace fracwalk {

struct Mistake {
  std::size_t place;  ///< Counted from 0.
  std::string cause;
};

inline bool is_in_word(char c) {
  return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

struct Operation {
  // clang-format off
  enum Kind {
    number, variable, negate, call, choose,
    add, subtract, multiply, divide, power, mod, atan2, min, max,
    less, at_most, greater, at_least, equal, unequal, both, either
  };
  // clang-format on

  Kind kind;
  std::string word;  ///< The same for all ways to write it.
  double value = 0;
  const FunctionOfOne* function = nullptr;
};

/// Operands come before their operation.
using Expression = std::vector<Operation>;

/// Of a text that muparser takes. Throws a Mistake where it means something else than it seems to.
Expression expression_of(const std::string& text);

/// The same whatever the spaces, the spare brackets and the spelling of the numbers. Checkpoints
/// depend on it.
std::string canonical_text(const Expression& expression);

}  // namespace fracwalk
