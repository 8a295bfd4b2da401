#include "fracwalk/formats/detail/gmsh/gmsh_stream.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/text/words.hpp"
#include "fracwalk/formats/number.hpp"

namespace fracwalk::detail {
namespace {

[[noreturn]] void refuse_version(std::string_view version, const Scanner& scanner) {
  scanner.fail(concat("is in Gmsh format version ", version, ", but only 2.2 and 4.1 are ",
                      "supported. Convert it: gmsh FILE -save -format msh41 -o NEW.msh"));
}

}  // namespace

bool is_binary_gmsh(std::string_view bytes) {
  if (!starts_with(trimmed(bytes), "$")) return false;
  bytes.remove_prefix(std::min(bytes.find("$MeshFormat"), bytes.size()));
  take_word(bytes);
  take_word(bytes);
  return take_word(bytes) == "1";
}

GmshStream::GmshStream(Scanner& scanner) : scanner_(scanner) {
  while (const auto section = begin_section()) {
    if (section == "MeshFormat") {
      read_format();
      end_section(*section);
      return;
    }
    if (section == "NOD") refuse_version("1", scanner_);
    skip_section(*section);
  }
  scanner_.fail("has no $MeshFormat section. Save it again from Gmsh.");
}

void GmshStream::read_format() {
  const double version = scanner_.real("the format's version");
  is_version_2_ = version >= 2 && version <= 2.2;
  if (!is_version_2_ && version != 4.1) {
    refuse_version(version == 4 ? "4.0" : shortest_text(version), scanner_);
  }
  is_binary_ = scanner_.integer("the file type") == 1;
  const std::int64_t data_size = scanner_.integer("the data size");
  if (!is_binary_) return;

  has_short_sizes_ = !is_version_2_ && data_size == 4;
  const bool has_plain_line_end = scanner_.line() != "\r";
  const std::int64_t one = integer("the byte-order mark");
  swaps_bytes_ = one == 1 << 24;
  if (!has_plain_line_end || (one != 1 && !swaps_bytes_) || (data_size != 8 && !has_short_sizes_)) {
    scanner_.fail(
        "is a binary Gmsh file that is damaged, perhaps by a change of line ends. Copy "
        "it again as binary, or save it as text.");
  }
  scanner_.set_binary();
}

std::optional<std::string> GmshStream::begin_section() {
  while (!scanner_.at_end()) {
    // As in Gmsh itself, text between sections is passed over.
    const std::string_view line = trimmed(*scanner_.line());
    if (starts_with(line, "$")) return std::string(line.substr(1));
  }
  return {};
}

void GmshStream::end_section(const std::string& name) {
  const std::string end = "$End" + name;
  const std::string_view word = scanner_.word(end);
  if (word == end) return;
  scanner_.fail(concat("has ", in_quotes(word), " where ", end,
                       " should be. A count in the section is wrong: save the mesh again."));
}

void GmshStream::skip_section(const std::string& name) {
  const std::string end = "$End" + name;
  const std::size_t found = scanner_.rest().find(end);
  if (found == std::string_view::npos) {
    scanner_.fail(concat("has no ", in_quotes(end), ". The file is cut off: save it again."));
  }
  scanner_.bytes(found + end.size(), end);
}

std::size_t GmshStream::count_line(std::string_view what) {
  const std::size_t count = scanner_.checked_count(scanner_.integer(what), what);
  if (is_binary_) scanner_.line();
  return count;
}

template <class Value>
Value GmshStream::binary(std::string_view what) {
  std::array<char, sizeof(Value)> bytes{};
  scanner_.bytes(bytes.size(), what).copy(bytes.data(), bytes.size());
  if (swaps_bytes_) std::reverse(bytes.begin(), bytes.end());
  Value value{};
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

std::int64_t GmshStream::integer(std::string_view what) {
  return is_binary_ ? binary<std::int32_t>(what) : scanner_.integer(what);
}

std::int64_t GmshStream::size(std::string_view what) {
  if (!is_binary_) return scanner_.integer(what);
  return has_short_sizes_ ? binary<std::uint32_t>(what) : binary<std::int64_t>(what);
}

std::size_t GmshStream::count(std::string_view what) {
  return scanner_.checked_count(size(what), what);
}

Point GmshStream::point() {
  constexpr std::string_view what = "a coordinate";
  Point point{};
  for (double& coordinate : point) {
    coordinate = is_binary_ ? binary<double>(what) : scanner_.real(what);
  }
  return point;
}

void GmshStream::skip_reals(std::size_t count, std::string_view what) {
  for (std::size_t k = 0; k < count; ++k) {
    is_binary_ ? scanner_.bytes(sizeof(double), what) : scanner_.word(what);
  }
}

}  // namespace fracwalk::detail
