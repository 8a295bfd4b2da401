#include "fracwalk/problem/formula/expression.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <utility>

#include "fracwalk/core/constants.hpp"
#include "fracwalk/formats/number.hpp"

namespace fracwalk {
namespace {

enum Rank {
  rank_of_or,
  rank_of_and,
  rank_of_comparison,
  rank_of_sum,
  rank_of_product,
  rank_of_power
};

struct Infix {
  std::string_view sign;
  Operation::Kind kind;
  Rank rank;
};

/// Longer signs come first.
constexpr std::array<Infix, 13> infixes{{{"||", Operation::either, rank_of_or},
                                         {"&&", Operation::both, rank_of_and},
                                         {"<=", Operation::at_most, rank_of_comparison},
                                         {">=", Operation::at_least, rank_of_comparison},
                                         {"==", Operation::equal, rank_of_comparison},
                                         {"!=", Operation::unequal, rank_of_comparison},
                                         {"<", Operation::less, rank_of_comparison},
                                         {">", Operation::greater, rank_of_comparison},
                                         {"+", Operation::add, rank_of_sum},
                                         {"-", Operation::subtract, rank_of_sum},
                                         {"*", Operation::multiply, rank_of_product},
                                         {"/", Operation::divide, rank_of_product},
                                         {"^", Operation::power, rank_of_power}}};

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }
bool is_condition(const Operation& last) { return last.kind >= Operation::less; }
bool is_equality(const Infix& infix) { return infix.kind >= Operation::equal; }

/// What stands beside && or || only by a slip, as in x == 1 || 2.
bool is_stray_number(const Operation& last) {
  return last.kind == Operation::number && last.value != 0 && last.value != 1;
}

/// muparser gives all comparisons one rank, where C has two. Only a < b == c is the same in both,
/// and is what it seems.
void check_row(const Infix& before, const Infix& next, std::size_t place) {
  if (!is_equality(before) && is_equality(next)) return;
  if (is_equality(before) == is_equality(next)) {
    throw Mistake{place, is_equality(next) ? "comparisons do not chain. Write a == x && x == b."
                                           : "comparisons do not chain. Write a < x && x < b."};
  }
  throw Mistake{place, "comparisons in a row need brackets. Write (a < b) != (c < d)."};
}

class ExpressionReader {
 public:
  explicit ExpressionReader(const std::string& text) : text_(text) {}

  Expression read() {
    read_choice();
    expect('\0');
    return std::move(steps_);
  }

 private:
  char peek() {
    place_ = std::min(text_.find_first_not_of(" \t\r\n", place_), text_.size());
    return text_[place_];
  }

  bool take(char c) {
    if (peek() != c) return false;
    place_ += std::size_t(c != '\0');
    return true;
  }

  void expect(char c) {
    if (!take(c))
      throw Mistake{place_, "this cannot stand here. Check the brackets and operators."};
  }

  const Infix* next_infix() {
    peek();
    const auto found = std::find_if(infixes.begin(), infixes.end(), [&](const Infix& infix) {
      return text_.compare(place_, infix.sign.size(), infix.sign) == 0;
    });
    return found == infixes.end() ? nullptr : &*found;
  }

  void read_choice() {
    read_from(rank_of_or);
    if (!take('?')) return;
    read_choice();
    expect(':');
    read_choice();
    steps_.push_back({Operation::choose, "?"});
  }

  /// Operands, and the operators between them that have at least this rank.
  void read_from(int least_rank) {
    read_operand();
    const Infix* before = nullptr;
    for (const Infix* infix = next_infix(); infix != nullptr && infix->rank >= least_rank;
         before = std::exchange(infix, next_infix())) {
      const std::size_t place = std::exchange(place_, place_ + infix->sign.size());
      if (before != nullptr && before->rank == rank_of_comparison && infix->rank == before->rank) {
        check_row(*before, *infix, place);
      }
      const std::size_t left = steps_.size() - 1;
      read_from(infix->rank == rank_of_power ? rank_of_power : infix->rank + 1);
      check_operands(steps_[left], *infix, steps_.back(), place);
      steps_.push_back({infix->kind, std::string(infix->sign)});
    }
  }

  static void check_operands(const Operation& left, const Infix& infix, const Operation& right,
                             std::size_t place) {
    if (infix.kind == Operation::power && is_condition(left) && is_condition(right)) {
      throw Mistake{place, "^ is a power. Write (a < b) != (c < d) for one but not both."};
    }
    if (infix.rank <= rank_of_and && ((is_condition(left) && is_stray_number(right)) ||
                                      (is_stray_number(left) && is_condition(right)))) {
      throw Mistake{place, "a number beside this is always true. Write x == 1 || x == 2."};
    }
  }

  void read_operand() {
    if (take('-')) {
      read_from(rank_of_power);
      steps_.push_back({Operation::negate, "negate"});
    } else if (take('+')) {
      read_from(rank_of_power);
    } else if (take('(')) {
      read_choice();
      expect(')');
    } else if (is_decimal_digit(peek()) || peek() == '.') {
      read_number();
    } else {
      read_name();
    }
  }

  void add_number(double value) {
    steps_.push_back({Operation::number, shortest_text(value), value});
  }

  void read_number() {
    const std::size_t first = place_;
    while (is_decimal_digit(text_[place_]) || text_[place_] == '.') ++place_;
    if (text_[place_] == 'e' || text_[place_] == 'E') {
      place_ += text_[place_ + 1] == '-' || text_[place_ + 1] == '+' ? 2 : 1;
      while (is_decimal_digit(text_[place_])) ++place_;
    }
    const auto value = parse_real(std::string_view(text_).substr(first, place_ - first));
    if (!value) throw Mistake{first, "this is not a finite number."};
    add_number(*value);
  }

  void read_name() {
    const std::size_t first = place_;
    while (is_in_word(text_[place_])) ++place_;
    const std::string name = text_.substr(first, place_ - first);
    if (name.empty()) throw Mistake{first, "a value is missing."};
    if (take('(')) return read_call(name, first);
    if (name == "pi") return add_number(pi);
    steps_.push_back({Operation::variable, name});
  }

  void read_call(const std::string& name, std::size_t place) {
    read_choice();
    for (const FunctionOfOne& function : functions_of_one()) {
      if (name != function.name) continue;
      steps_.push_back({Operation::call, name, 0, &function});
      return expect(')');
    }
    if (peek() != ',') {
      throw Mistake{place,
                    name + " needs two arguments or more. It does not look at other points."};
    }
    const Operation step = name == "pow"     ? Operation{Operation::power, "^"}
                           : name == "mod"   ? Operation{Operation::mod, name}
                           : name == "atan2" ? Operation{Operation::atan2, name}
                           : name == "min"   ? Operation{Operation::min, name}
                                             : Operation{Operation::max, name};
    // In max(x, 0,5) and min(x,1,000) a comma makes two arguments of one number.
    std::size_t comma_in_number = 0;
    bool is_odd = false;
    for (bool follows_number = steps_.back().kind == Operation::number; take(',');) {
      const std::size_t comma = place_ - 1;
      read_choice();
      const bool is_number = steps_.back().kind == Operation::number;
      is_odd = is_odd || text_[comma + 1] == ' ';
      if (std::exchange(follows_number, is_number) && is_number &&
          is_decimal_digit(text_[comma - 1]) && is_decimal_digit(text_[comma + 1])) {
        comma_in_number = comma;
        is_odd = is_odd || (text_[comma + 1] == '0' && is_decimal_digit(text_[comma + 2]));
      }
      steps_.push_back(step);
    }
    if (comma_in_number > 0 && is_odd) {
      throw Mistake{comma_in_number,
                    "this comma starts another argument. Write numbers with a decimal point, or "
                    "put a space after it."};
    }
    expect(')');
  }

  const std::string& text_;
  std::size_t place_ = 0;
  Expression steps_;
};

}  // namespace

Expression expression_of(const std::string& text) { return ExpressionReader(text).read(); }

std::string canonical_text(const Expression& expression) {
  std::string text;
  for (const Operation& step : expression) text += step.word + ' ';
  return text;
}

}  // namespace fracwalk
