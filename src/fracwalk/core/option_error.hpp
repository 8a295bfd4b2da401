// The library's messages name an option in backquotes, as `paths` or `method: fast`. A program
// turns those into its own names.
#pragma once

#include <string>

#include "fracwalk/core/error.hpp"

namespace fracwalk {

/// Reads "`option` complaint". Its key is the option's in a deck, as callers have always had it.
inline SettingError option_error(const std::string& option, const std::string& complaint) {
  const bool is_of_equation =
      option == "alpha" || option == "beta" || option == "derivative" || option == "start";
  const std::string key = is_of_equation            ? "equation." + option
                          : option == "source"      ? option
                          : option == "times"       ? "equation.time"
                          : option == "functionals" ? "observe"
                          : option == "resume_from" ? "run.checkpoint"
                                                    : "run." + option;
  SettingError error(key, "");
  static_cast<std::runtime_error&>(error) = std::runtime_error("`" + option + "` " + complaint);
  return error;
}

}  // namespace fracwalk
