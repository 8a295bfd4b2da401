#include "fracwalk/problem/formula/formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "fracwalk/core/constants.hpp"
#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/number.hpp"
#include "fracwalk/problem/formula/expression.hpp"
#include "fracwalk/problem/formula/functions.hpp"
#include "fracwalk/problem/space/geometry.hpp"

namespace fracwalk {
namespace {

bool is_among(char c, std::string_view characters) {
  return characters.find(c) != std::string_view::npos;
}

std::vector<std::string> variable_names(Formula::Of variables) {
  if (variables == Formula::Of::place) return {"x", "y", "z"};
  return {variables == Formula::Of::time ? "t" : "order"};
}

/// `text` with each name replaced by `replacement(name)`. The e of 1e3 or 1.e3 is no name.
template <class Replacement>
std::string with_names_replaced(const std::string& text, const Replacement& replacement) {
  std::string replaced;
  for (auto next = text.begin(); next != text.end();) {
    if (!is_in_word(*next)) {
      replaced += *next++;
      continue;
    }
    const bool is_number = is_among(*next, "0123456789");
    const auto end = std::find_if_not(
        next, text.end(), [&](char c) { return is_in_word(c) || (is_number && c == '.'); });
    const std::string word(next, end);
    replaced += is_number ? word : replacement(word);
    next = end;
  }
  return replaced;
}

constexpr const char* logic_remedy = "write a && b for and, a || b for or, and (a) == 0 for not.";

/// Signs and words that are no plain computation, or come from another language.
std::optional<Mistake> misuse_in(const std::string& text) {
  int open_brackets = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char c = text[k];
    const char next = text[k + 1];
    if (c == '%') return Mistake{k, "write a remainder as mod(a, b)."};
    if (!is_in_word(c) && !is_among(c, " \t\r\n.+-*/^<>=!&|?:,()")) {
      return Mistake{k, "this character has no meaning. Use ASCII, and round brackets."};
    }
    const bool starts_word = k == 0 || !is_in_word(text[k - 1]);
    for (const std::string_view word : {"and", "or", "not"}) {
      if (starts_word && text.compare(k, word.size(), word) == 0 &&
          !is_in_word(text[k + word.size()])) {
        return Mistake{k, logic_remedy};
      }
    }
    const bool is_single = next != c && (k == 0 || text[k - 1] != c);
    if ((is_among(c, "&|") && is_single) || (c == '!' && next != '=')) {
      return Mistake{k, logic_remedy};
    }
    if (c == '*' && next == '*') return Mistake{k, "write a power with ^."};
    if (c == '<' && next == '>') return Mistake{k, "write != for unequal."};
    if (c == '=' && is_among(next, "<>")) return Mistake{k, "write <= or >=, with the = last."};
    if (c == '=' && next != '=') return Mistake{k, "a formula cannot assign. Compare with ==."};
    if (c == ',' && open_brackets <= 0) {
      return Mistake{k, "a formula has one value. Write numbers with a decimal point."};
    }
    open_brackets += int(c == '(') - int(c == ')');
    if (is_among(c, "<>=!") && next == '=') ++k;
  }
  return std::nullopt;
}

std::string why_unknown(const std::string& word, Formula::Of variables, const mu::Parser& parser) {
  if (word.empty() || (word[0] >= '0' && word[0] <= '9')) {
    return "this is not a finite number, a name or an operator.";
  }
  if (parser.GetFunDef().count(word) > 0) return concat("write ", word, "(…), with no space.");
  if (word == "e" || word == "E") return "write e^a as exp(a), and a number as 1e-3, with no gap.";
  if (word == "t") return "t is only known in in_time, which multiplies what stands beside it.";
  std::string names;
  for (const std::string& name : variable_names(variables)) names += ", " + name;
  for (const auto& constant : parser.GetConst()) {
    if (constant.first != "pi") names += ", " + constant.first;
  }
  std::string functions;
  for (const auto& function : parser.GetFunDef()) functions += " " + function.first;
  return concat("'", word, "' is unknown. The names here are ", names.substr(2),
                " and pi, and the functions", functions, ". Others go under parameters.");
}

Mistake mistake_of(const mu::ParserError& error, const std::string& text, Formula::Of variables,
                   const mu::Parser& parser) {
  const std::string& token = error.GetToken();
  std::size_t place = std::min(std::size_t(error.GetPos()), text.size());
  // muparser gives the start of some tokens, and the end of others.
  if (!token.empty()) place = std::min(place, text.rfind(token, place));
  switch (error.GetCode()) {
    case mu::ecUNASSIGNABLE_TOKEN:
    case mu::ecIDENTIFIER_TOO_LONG: {
      const auto start = text.begin() + std::ptrdiff_t(place);
      const std::string word(start, std::find_if_not(start, text.end(), is_in_word));
      return {place, why_unknown(word.substr(0, 40), variables, parser)};
    }
    case mu::ecUNEXPECTED_EOF:
    case mu::ecEMPTY_EXPRESSION:
    case mu::ecINTERNAL_ERROR:  // After a sign at the end.
      return {text.size(), "a value is missing."};
    case mu::ecMISSING_PARENS:
      return {text.size(), "a bracket is not closed."};
    case mu::ecUNEXPECTED_VAL:
    case mu::ecUNEXPECTED_VAR:
    case mu::ecUNEXPECTED_FUN:
      return {place, "an operator is missing. Write a product with *."};
    case mu::ecUNEXPECTED_PARENS:
      return {place, token == "(" ? "an operator is missing. Write a product with *."
                                  : "this bracket closes nothing, or a value is missing."};
    case mu::ecUNEXPECTED_OPERATOR:
      return {place, "this operator has no value before it."};
    case mu::ecTOO_MANY_PARAMS:
      return {place, token + " has too many arguments."};
    case mu::ecTOO_FEW_PARAMS:
      return {place, token + " has too few arguments."};
    case mu::ecUNEXPECTED_ARG:
    case mu::ecUNEXPECTED_ARG_SEP:
      return {std::min(place, text.rfind(',', place)),
              "only a function takes commas. Write numbers with a decimal point."};
    case mu::ecUNEXPECTED_CONDITIONAL:
    case mu::ecMISSING_ELSE_CLAUSE:
    case mu::ecMISPLACED_COLON:
      return {place, "write a choice as condition ? value : value."};
    default:
      return {place, error.GetMsg() + "."};
  }
}

[[noreturn]] void refuse_formula(const std::string& text, const Mistake& mistake,
                                 const std::string& key) {
  constexpr std::size_t context = 40;
  const std::size_t first = mistake.place - std::min(mistake.place, context);
  std::string excerpt = text.substr(first, 2 * context);
  for (char& c : excerpt) c = static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  throw SettingError(
      key, concat("must be a number or a formula. At character ", mistake.place + 1, " of \"",
                  first > 0 ? "..." : "", excerpt, first + 2 * context < text.size() ? "..." : "",
                  "\": ", mistake.cause));
}

/// Null where `value` is allowed.
const char* broken_rule(double value, Allowed allowed) {
  if (!std::isfinite(value)) return "a finite number";
  if (allowed == Allowed::positive && value <= 0) return "positive";
  if (allowed == Allowed::not_negative && value < 0) return "0 or more";
  if (allowed == Allowed::order && (value <= 0 || value > 1)) return "in (0, 1]";
  return nullptr;
}

}  // namespace

struct Evaluator::Program {
  explicit Program(Formula::Of of) : variables(of) {
    parser.ClearConst();
    parser.ClearFun();  // Its own include random numbers.
    parser.DefineConst("pi", pi);
    for (const FunctionOfOne& one : functions_of_one()) parser.DefineFun(one.name, one.value);
    parser.DefineFun("atan2", static_cast<double (*)(double, double)>(std::atan2));
    parser.DefineFun("pow", static_cast<double (*)(double, double)>(std::pow));
    parser.DefineFun("mod", floored_remainder);
    parser.DefineFun("min", extreme<-1>);
    parser.DefineFun("max", extreme<1>);
    const std::vector<std::string> names = variable_names(of);
    for (std::size_t k = 0; k < names.size(); ++k) parser.DefineVar(names[k], &arguments[k]);
  }

  void set_text(const std::string& text) {
    // The optimizer rounds constants beside && and || down, so that 0.5 would be false.
    parser.EnableOptimizer(text.find_first_of("&|") == std::string::npos);
    parser.SetExpr(text);
  }

  mu::Parser parser;
  Formula::Of variables;
  Point arguments{};
};

std::vector<std::string> names_in(const std::string& text) {
  std::vector<std::string> names;
  with_names_replaced(text, [&](const std::string& name) { return names.emplace_back(name); });
  return names;
}

bool is_built_in(const std::string& name) {
  for (const char* word : {"x", "y", "z", "t", "order", "pi", "and", "or", "not", "atan2", "pow",
                           "mod", "min", "max"}) {
    if (name == word) return true;
  }
  const auto& functions = functions_of_one();
  return std::any_of(functions.begin(), functions.end(),
                     [&](const FunctionOfOne& function) { return name == function.name; });
}

Formula::Formula(std::string text, Of variables, const std::string& key,
                 const NamedNumbers& parameters)
    : text_(std::move(text)), variables_(variables) {
  if (text_.size() > max_formula_length) {
    throw SettingError(key, concat("has ", text_.size(), " characters, but a formula may have ",
                                   max_formula_length, ". Give such data in a file."));
  }
  if (const auto mistake = misuse_in(text_)) refuse_formula(text_, *mistake, key);
  Evaluator::Program program(variables);
  try {
    for (const auto& [name, value] : parameters) program.parser.DefineConst(name, value);
    program.set_text(text_);
    const double value = program.parser.Eval();
    if (program.parser.GetUsedVar().empty()) constant_ = value;
    expression_of(text_);
  } catch (const mu::ParserError& error) {
    refuse_formula(text_, mistake_of(error, text_, variables, program.parser), key);
  } catch (const Mistake& mistake) {
    refuse_formula(text_, mistake, key);
  }
  // Only now, so that a mistake is shown in the text as it was written.
  const std::string in_numbers = with_names_replaced(text_, [&](const std::string& name) {
    const auto found = parameters.find(name);
    return found == parameters.end() ? name : "(" + shortest_text(found->second) + ")";
  });
  if (in_numbers != text_) *this = Formula(in_numbers, variables, key);
}

std::string Formula::text() const { return text_.empty() ? shortest_text(*constant_) : text_; }

void require_allowed(double value, Allowed allowed, const std::string& key) {
  if (const char* rule = broken_rule(value, allowed)) {
    throw SettingError(key, concat("is ", value, ", but must be ", rule, "."));
  }
}

Evaluator::Evaluator(const Formula& formula, std::string key, Allowed allowed)
    : key_(std::move(key)), allowed_(allowed) {
  if (const auto& constant = formula.constant()) {
    constant_ = *constant;
    require_allowed(constant_, allowed, key_);
  } else {
    program_ = std::make_unique<Program>(formula.variables());
    program_->set_text(formula.text());
  }
}

Evaluator::Evaluator(Evaluator&&) noexcept = default;
Evaluator::~Evaluator() = default;

double Evaluator::at(const Point& point) {
  if (!program_) return constant_;
  program_->arguments = point;
  const double value = program_->parser.Eval();
  const char* rule = broken_rule(value, allowed_);
  if (rule == nullptr) return value;
  const std::vector<std::string> names = variable_names(program_->variables);
  throw SettingError(
      key_, concat("is ", std::isnan(value) ? "NaN" : concat(value), " at ",
                   names.size() == 1 ? concat(names[0], " = ", point[0]) : point_text(point),
                   ", but must be ", rule, ". Change the formula there."));
}

}  // namespace fracwalk
