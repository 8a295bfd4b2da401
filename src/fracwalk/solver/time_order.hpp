// Users list times in any order, with repeats and zeros. The methods want them positive and
// ascending.
#pragma once

#include "fracwalk/core/result.hpp"
#include "fracwalk/core/types.hpp"
#include "fracwalk/deterministic/rows/mail.hpp"

namespace fracwalk {

class TimeOrder {
 public:
  /// Collective where `mail` has several ranks, each with its own rows.
  TimeOrder(const System& system, const Options& options, const Mail& mail = {});

  /// The user's options, with the times that a method must solve for.
  [[nodiscard]] const Options& options() const { return options_; }

  /// Puts a method's result into the user's order. Times that it was not given get y(0).
  void restore(Result& result) const;

 private:
  std::vector<double> asked_;
  Options options_;
  std::vector<double> at_zero_;  ///< Empty where no time needs it.
};

}  // namespace fracwalk
