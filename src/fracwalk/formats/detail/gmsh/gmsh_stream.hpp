// The sections and values of a Gmsh file, whether it is text or binary.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "fracwalk/formats/detail/text/scanner.hpp"
#include "fracwalk/formats/mesh.hpp"

namespace fracwalk::detail {

/// Whether these bytes are a binary Gmsh file, which must not be decoded as text.
bool is_binary_gmsh(std::string_view bytes);

class GmshStream {
 public:
  /// Reads up to the end of $MeshFormat, and refuses versions other than 2 and 4.1.
  explicit GmshStream(Scanner& scanner);

  [[nodiscard]] Scanner& scanner() const { return scanner_; }
  [[nodiscard]] bool is_version_2() const { return is_version_2_; }
  [[nodiscard]] bool is_binary() const { return is_binary_; }

  /// Enters the next section and returns its name, such as "Nodes". Nothing at the file's end.
  std::optional<std::string> begin_section();
  void end_section(const std::string& name);
  void skip_section(const std::string& name);

  /// A count on a line of its own, which is text in a binary file too.
  std::size_t count_line(std::string_view what);

  std::int64_t integer(std::string_view what);  ///< Stored as an int.
  std::int64_t size(std::string_view what);     ///< Stored as a size_t.
  std::size_t count(std::string_view what);     ///< A `size` that the file has room for.
  Point point();

  /// Skips doubles unchecked: Gmsh writes extremes for the bounds of an empty entity.
  void skip_reals(std::size_t count, std::string_view what);

 private:
  void read_format();
  template <class Value>
  Value binary(std::string_view what);

  Scanner& scanner_;
  bool is_version_2_ = false;
  bool is_binary_ = false;
  bool swaps_bytes_ = false;
  bool has_short_sizes_ = false;
};

}  // namespace fracwalk::detail
