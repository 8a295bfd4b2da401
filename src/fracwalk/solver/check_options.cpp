#include "fracwalk/solver/check_options.hpp"

#include <cmath>

#include "fracwalk/core/option_error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/solver/check_derivative.hpp"
#include "fracwalk/walk/plan.hpp"
#include "fracwalk/walk/tables/fixed_powers.hpp"

namespace fracwalk {
namespace {

template <class Value>
void require(bool holds, const char* option, Value value, const std::string& rule) {
  if (!holds) throw option_error(option, concat("is ", value, ", but must be ", rule));
}

void check_equation(const Equation& equation) {
  require(
      equation.alpha > 0 && equation.alpha <= 1, "alpha", rounded(equation.alpha, 15),
      equation.alpha > 1 ? "in (0, 1]. Orders above 1 have no random-walk form." : "in (0, 1].");
  require(equation.beta > 0 && equation.beta <= 100, "beta", equation.beta, "in (0, 100].");
  require(!equation.times.empty(), "times", "empty", "a time or a list of times.");
  for (const double time : equation.times) {
    require(time >= 0 && std::isfinite(time), "times", time, "finite and not negative.");
  }
}

void check_classic_scope(const Options& options, bool has_source) {
  const char* beyond = has_source                          ? "a source or non-zero Dirichlet values"
                       : options.equation.beta != 1        ? "`beta` other than 1"
                       : options.equation.times.size() > 1 ? "a list of times"
                       : options.estimator == Estimator::every_step ? "`estimator: every_step`"
                       : options.stride > 1                         ? "`stride`"
                                                                    : nullptr;
  if (beyond == nullptr) return;
  throw option_error("method",
                     concat("is classic, which keeps to the paper's scope and cannot take ", beyond,
                            ". Use fast or deterministic."));
}

void check_fixed_plan(const Options& options) {
  if (options.plan.batch_paths == 0 && options.plan.leaps.empty()) return;
  if (const std::string fault = fault_in(options.plan); !fault.empty())
    throw option_error("plan", fault);
  if (options.estimator == Estimator::every_step || options.stride > 0) {
    throw option_error("plan",
                       "has its own leaps, and paths that score at their ends. Leave out "
                       "`estimator` and `stride`.");
  }
}

}  // namespace

void check_options(const Options& options, bool has_source) {
  check_equation(options.equation);
  check_derivative(options);
  require(options.paths >= 1 && options.paths <= max_paths, "paths", options.paths,
          "from 1 to 1e15.");
  require(
      double(options.paths) * (double(options.entries.size()) + options.functionals.rows) < 1e19,
      "paths", options.paths, "below 1e19 over all the entries together.");
  require(options.tolerance >= 0 && std::isfinite(options.tolerance), "tolerance",
          options.tolerance, "positive.");
  require(options.table_megabytes >= 0, "table_megabytes", options.table_megabytes, "0 or more.");
  require(options.stride >= 0 && options.stride <= max_stride, "stride", options.stride,
          concat("from 1 to ", max_stride, ", or 0 to let the solver choose."));
  require(options.plan_paths <= max_paths, "plan_paths", options.plan_paths, "at most 1e15.");
  check_fixed_plan(options);
  if (const std::string fault = fault_in(options.gpu); !fault.empty()) {
    throw option_error("gpu", fault);
  }
  if (options.launch == Launch::cpu && !runs_on_host && options.method != Method::deterministic) {
    throw option_error("launch", "is cpu, but this build runs on a GPU. Leave it out.");
  }
  if (options.storage == Storage::dense && options.method != Method::classic) {
    throw option_error("storage",
                       "is dense, which only `method: classic` has. Use that, or sparse storage.");
  }
  if (options.method == Method::classic) check_classic_scope(options, has_source);
}

}  // namespace fracwalk
