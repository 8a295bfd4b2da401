#include "fracwalk/app/terminal.hpp"

#include <algorithm>
#include <iomanip>
#include <ostream>

#include "fracwalk/core/text.hpp"

namespace fracwalk {
namespace {

constexpr const char* erase_line = "\r\x1b[K";
constexpr double seconds_between_lines = 10;
constexpr int bar_width = 30;
constexpr int label_width = 10;

/// Names from users' files must not steer the terminal.
std::string printable(std::string text) {
  const auto is_control = [](unsigned char byte) { return byte < ' ' && byte != '\n'; };
  std::replace_if(text.begin(), text.end(), is_control, '?');
  return text;
}

}  // namespace

void Terminal::be_quiet() { level_ = std::min(level_, Level::problems); }

void Terminal::say(const std::string& text) { print(out_, Level::everything, text); }

void Terminal::say(const std::string& label, const std::string& text) {
  say(concat("  ", std::left, std::setw(label_width), label, text));
}

void Terminal::warn(const std::string& warning) {
  if (std::count(warnings_.begin(), warnings_.end(), warning) > 0) return;
  warnings_.push_back(warning);
  if (listener_) listener_(warning);
  print(err_, Level::problems, "warning: " + warning);
}

void Terminal::warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) warn(warning);
}

void Terminal::error(const std::string& message) {
  if (listener_) listener_(message);
  print(err_, Level::problems, message);
}

void Terminal::show_progress(const Progress& progress, double seconds_so_far) {
  if (level_ < Level::everything) return;
  const double fraction = progress.fraction > 0 ? std::min(progress.fraction, 1.0) : 0;
  const std::string paths =
      progress.paths > 0 ? concat(rounded(double(progress.paths), 3), " paths, ") : "";
  const std::string status =
      concat(int(100 * fraction), "%, ", paths, readable_seconds(progress.seconds_left), " left");
  if (redraws_) {
    const int filled = int(bar_width * fraction);
    err_ << concat(erase_line, "  [", std::string(filled, '#'),
                   std::string(bar_width - filled, '.'), "] ", status)
         << std::flush;
    bar_is_showing_ = true;
  } else if (seconds_so_far >= seconds_at_last_line_ + seconds_between_lines) {
    seconds_at_last_line_ = seconds_so_far;
    print(err_, Level::everything, "  progress  " + status);
  }
}

void Terminal::print(std::ostream& stream, Level needed, const std::string& text) {
  if (level_ < needed) return;
  if (bar_is_showing_) err_ << erase_line << std::flush;
  bar_is_showing_ = false;
  stream << printable(text) + '\n' << std::flush;
}

std::string readable_seconds(double seconds) {
  constexpr double minute = 60;
  constexpr double hour = 60 * minute;
  constexpr double day = 24 * hour;
  if (seconds < 99.5) return rounded(seconds) + " s";
  if (seconds < 99.5 * minute) return rounded(seconds / minute) + " min";
  if (seconds < 2 * day) return rounded(seconds / hour) + " h";
  return rounded(seconds / day, 3) + " days";
}

}  // namespace fracwalk
