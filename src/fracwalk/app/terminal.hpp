#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <utility>
#include <vector>

#include "fracwalk/core/monitor.hpp"

namespace fracwalk {

/// All that the program prints. The summary goes to `out`; progress, warnings and errors to `err`.
class Terminal {
 public:
  enum class Level { nothing, problems, everything };

  /// `redraws` says that `err` is a screen, where a progress bar can overwrite itself.
  Terminal(std::ostream& out, std::ostream& err, Level level, bool redraws)
      : out_(out), err_(err), level_(level), redraws_(redraws) {}

  void be_quiet();
  /// It gets each warning and each error, at any level.
  void set_listener(std::function<void(const std::string&)> listener) {
    listener_ = std::move(listener);
  }

  void say(const std::string& text);
  /// A row of the summary.
  void say(const std::string& label, const std::string& text);
  /// Prints each warning only once.
  void warn(const std::string& warning);
  void warn(const std::vector<std::string>& warnings);
  void error(const std::string& message);
  void show_progress(const Progress& progress, double seconds_so_far);

  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void print(std::ostream& stream, Level needed, const std::string& text);

  std::ostream& out_;
  std::ostream& err_;
  Level level_;
  bool redraws_;
  bool bar_is_showing_ = false;
  double seconds_at_last_line_ = 0;
  std::vector<std::string> warnings_;
  std::function<void(const std::string&)> listener_;
};

/// Such as "0.25 s", "12 min" or "3.5 h".
std::string readable_seconds(double seconds);

}  // namespace fracwalk
