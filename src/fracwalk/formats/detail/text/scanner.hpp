#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace fracwalk::detail {

/// Walks through a file's content, and words the errors in it. Every `what` names the thing that
/// should come next, such as "a node tag". Lines are counted only for an error.
class Scanner {
 public:
  /// Borrows `content`. Between words, `comment` starts a comment that runs to the line's end.
  Scanner(const std::filesystem::path& file, std::string_view content,
          std::optional<char> comment = {});

  /// Makes errors give a byte offset in place of a line.
  void set_binary() { is_binary_ = true; }

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] std::string_view rest() const { return rest_; }

  /// Where the last thing read starts.
  [[nodiscard]] const char* place() const { return place_; }

  /// Goes back to where `rest` gave this.
  void return_to(std::string_view rest) { rest_ = rest; }

  /// Skips blanks and comments, and says whether that reaches the end.
  bool at_end();

  /// The rest of the current line, without its end. Nothing at the end of the file.
  std::optional<std::string_view> line();

  std::string_view bytes(std::size_t size, std::string_view what);
  std::string_view word(std::string_view what);
  std::int64_t integer(std::string_view what);
  double real(std::string_view what);

  /// Refuses a count, just read, of more things than the rest of the file has bytes for.
  [[nodiscard]] std::size_t checked_count(std::int64_t count, std::string_view what,
                                          std::size_t bytes_each = 2) const;

  /// Refuses `what` if it needs more memory than there is.
  void require_memory(double bytes, const std::string& what) const;

  [[nodiscard]] std::int64_t line_at(const char* place) const;
  [[noreturn]] void fail_at(const char* place, const std::string& message) const;
  [[noreturn]] void fail(const std::string& message) const { fail_at(place_, message); }

 private:
  [[noreturn]] void fail_at_end(std::string_view what) const;

  std::string file_;
  const char* start_;
  const char* place_;
  std::string_view rest_;
  std::optional<char> comment_;
  bool is_binary_ = false;
};

}  // namespace fracwalk::detail
