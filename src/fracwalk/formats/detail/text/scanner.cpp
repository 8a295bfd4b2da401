#include "fracwalk/formats/detail/text/scanner.hpp"

#include <algorithm>
#include <cmath>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/memory_limit.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/text/words.hpp"
#include "fracwalk/formats/number.hpp"

namespace fracwalk::detail {

Scanner::Scanner(const std::filesystem::path& file, std::string_view content,
                 std::optional<char> comment)
    : file_(file), start_(content.data()), place_(start_), rest_(content), comment_(comment) {}

bool Scanner::at_end() {
  while (true) {
    take_while(rest_, [](char c) { return is_blank(c); });
    if (rest_.empty() || rest_.front() != comment_) return rest_.empty();
    take_while(rest_, [](char c) { return c != '\n'; });
  }
}

std::optional<std::string_view> Scanner::line() {
  if (rest_.empty()) return {};
  place_ = rest_.data();
  const std::string_view text = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
  return text;
}

std::string_view Scanner::bytes(std::size_t size, std::string_view what) {
  if (size > rest_.size()) fail_at_end(what);
  place_ = rest_.data();
  rest_.remove_prefix(size);
  return {place_, size};
}

std::string_view Scanner::word(std::string_view what) {
  if (at_end()) fail_at_end(what);
  place_ = rest_.data();
  return take_while(rest_, [&](char c) { return !is_blank(c) && c != comment_; });
}

std::int64_t Scanner::integer(std::string_view what) {
  // Most of a mesh is a few plain digits between single blanks, which one pass can read.
  if (constexpr std::size_t longest = 18; rest_.size() > longest && is_blank(rest_[0])) {
    std::int64_t value = 0;
    std::size_t end = 1;
    for (; end < longest && is_digit(rest_[end]); ++end) value = 10 * value + (rest_[end] - '0');
    if (end > 1 && is_blank(rest_[end])) {
      place_ = rest_.data() + 1;
      rest_.remove_prefix(end);
      return value;
    }
  }
  const std::string_view text = word(what);
  if (const auto value = parse_integer(text)) return *value;
  fail(concat("has ", in_quotes(text), " where ", what, " should be, which is a whole number. ",
              "Check this line and the count above it."));
}

double Scanner::real(std::string_view what) {
  const std::string_view text = word(what);
  if (const auto value = parse_real(text)) return *value;
  fail(concat("should have ", what, " here, but ", why_not_a_number(text)));
}

std::size_t Scanner::checked_count(std::int64_t count, std::string_view what,
                                   std::size_t bytes_each) const {
  if (count < 0) fail(concat("gives ", count, " as ", what, ", which cannot be negative."));
  if (std::size_t(count) > rest_.size() / bytes_each) {
    fail(concat("gives ", count, " as ", what, ", more than the remaining ", rest_.size(),
                " bytes can hold. The file is cut off, or the count is wrong."));
  }
  return count;
}

void Scanner::require_memory(double bytes, const std::string& what) const {
  const double limit = memory_limit_bytes();
  if (bytes <= limit) return;
  fail(concat(what, " would need about ", readable_bytes(bytes), " of memory, but only ",
              readable_bytes(limit), " is available. Check the size, or use a larger machine."));
}

std::int64_t Scanner::line_at(const char* place) const {
  return 1 + std::count(start_, place, '\n');
}

void Scanner::fail_at(const char* place, const std::string& message) const {
  if (is_binary_) throw InputError(file_, 0, concat("at byte ", place - start_, ": ", message));
  throw InputError(file_, line_at(place), message);
}

void Scanner::fail_at_end(std::string_view what) const {
  fail(concat("ends where ", what, " should follow. The file is cut off: export it again."));
}

}  // namespace fracwalk::detail
