#include "fracwalk/formats/text_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <string_view>
#include <utility>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/memory_limit.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/text/unicode.hpp"
#include "fracwalk/formats/detail/text/words.hpp"

namespace fracwalk {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;
using detail::starts_with;

struct Signature {
  std::string_view start;
  const char* complaint;
};

constexpr const char* matlab_complaint =
    "is a MATLAB .mat file. Write a matrix as triplets: [i, j, v] = find(A); t = [i j v]; "
    "save -ascii -double A.txt t";

constexpr const char* pickle_complaint =
    "is a Python pickle. Save a vector with numpy.savetxt, and a matrix with scipy.io.mmwrite.";

constexpr const char* petsc_matrix_complaint =
    "is a PETSc binary matrix. Convert it with PetscBinaryIO, from PETSc's lib/petsc/bin: "
    "scipy.io.mmwrite('A.mtx', PetscBinaryIO().readBinaryFile(FILE, mattype='scipy.sparse')[0])";

constexpr const char* petsc_vector_complaint =
    "is a PETSc binary vector. Convert it with PetscBinaryIO, from PETSc's lib/petsc/bin: "
    "numpy.savetxt('u.txt', PetscBinaryIO().readBinaryFile(FILE)[0])";

constexpr Signature wrong_kinds[] = {
    {"\x1f\x8b", "is compressed with gzip. Unpack it with gunzip."},
    {"BZh9", "is compressed with bzip2. Unpack it with bunzip2."},
    {"\xfd\x37zXZ", "is compressed with xz. Unpack it with unxz."},
    {"\x28\xb5\x2f\xfd", "is compressed with zstd. Unpack it with unzstd."},
    {"PK\x03\x04",
     "is a zip archive, such as .xlsx or .npz. Save a sheet as CSV, and a sparse "
     "matrix with scipy.io.mmwrite('A.mtx', scipy.sparse.load_npz(FILE))."},
    {"\xd0\xcf\x11\xe0", "is an Office document, such as .xls. Save it as CSV."},
    {"MATLAB 5.0 MAT", matlab_complaint},
    {"MATLAB 7.3 MAT", matlab_complaint},
    // PETSc starts with the number of the class, big-endian, in 32 or in 64 bits.
    {"\0\x12\x7b\x50"sv, petsc_matrix_complaint},
    {"\0\0\0\0\0\x12\x7b\x50"sv, petsc_matrix_complaint},
    {"\0\x12\x7b\x4e"sv, petsc_vector_complaint},
    {"\0\0\0\0\0\x12\x7b\x4e"sv, petsc_vector_complaint},
    {"-matload_block_size",
     "is the .info file of a PETSc binary matrix. Convert the file beside it."},
    {"Octave-1-", "is an Octave binary file. Save the data with save -ascii -double."},
    {"PAR1\x15", "is a Parquet file. Save the table as CSV."},
    {"\x80\x04\x95", pickle_complaint},
    {"\x80\x05\x95", pickle_complaint},
    {"\x93NUMPY",
     "is a NumPy .npy file. Save a vector with numpy.savetxt, and a matrix with "
     "scipy.io.mmwrite."},
    {"\x89HDF", "is an HDF5 file. Export it as text."},
    {"%PDF-", "is a PDF document. Give the data as plain text."},
    {"{\\rtf", "is rich text. Save it as plain text."},
    {"<!DOCTYPE html", "is a web page. Download the raw file."},
    {"<html", "is a web page. Download the raw file."},
    {"version https://git-lfs", "is a Git LFS pointer. Fetch the content with git lfs pull."},
    {"\xff\xfe\0\0"sv, "is UTF-32 text. Save it as UTF-8."},
    {"\0\0\xfe\xff"sv, "is UTF-32 text. Save it as UTF-8."}};

void refuse_wrong_kind(std::string_view bytes, const fs::path& file) {
  for (const auto& [start, complaint] : wrong_kinds) {
    if (starts_with(bytes, start)) throw InputError(file, 0, complaint);
  }
}

/// Without a mark, UTF-16 shows in the zero that is the high byte of each ASCII character.
bool is_utf16(std::string_view bytes, bool big_endian) {
  if (starts_with(bytes, big_endian ? "\xfe\xff" : "\xff\xfe")) return true;
  const std::size_t units = std::min<std::size_t>(bytes.size() / 2, 512);
  const std::size_t high = big_endian ? 0 : 1;
  std::size_t ascii = 0;
  for (std::size_t at = 0; at < 2 * units; at += 2) {
    if (bytes[at + high] == 0 && bytes[at + 1 - high] != 0) ++ascii;
  }
  return 2 * ascii > units;
}

std::string as_utf8(std::string bytes, const fs::path& file) {
  for (const bool big_endian : {false, true}) {
    if (!is_utf16(bytes, big_endian)) continue;
    if (auto text = detail::utf16_to_utf8(bytes, big_endian)) return std::move(*text);
    throw InputError(file, 0, "is UTF-16 text that is cut off or damaged. Save it again as UTF-8.");
  }
  return detail::to_utf8(std::move(bytes));
}

/// Removes byte-order marks, and the Ctrl-Z with which DOS tools end a file.
void remove_marks(std::string& text) {
  constexpr std::string_view mark = "\xef\xbb\xbf";
  std::size_t start = 0;
  while (text.compare(start, mark.size(), mark) == 0) start += mark.size();
  text.erase(0, start);
  if (!text.empty() && text.back() == '\x1a') text.pop_back();
}

/// Makes every line end "\n", and every no-break space, as pasted from a web page, a plain one.
void unify_blanks(std::string& text) {
  std::size_t written = std::min({text.find('\r'), text.find('\xc2'), text.size()});
  for (std::size_t read = written; read < text.size(); ++read, ++written) {
    const char first = text[read];
    const bool is_crlf = first == '\r' && text[read + 1] == '\n';
    const bool is_no_break_space = first == '\xc2' && text[read + 1] == '\xa0';
    if (is_crlf || is_no_break_space) ++read;
    text[written] = first == '\r' ? '\n' : is_no_break_space ? ' ' : first;
  }
  text.resize(written);
}

/// What a reader makes of a file takes about as much memory again.
void require_room(std::uintmax_t bytes, double limit, const fs::path& file) {
  if (2 * double(bytes) <= limit) return;
  throw InputError(file, 0,
                   concat("holds at least ", readable_bytes(double(bytes)),
                          ", which is too much to read in ", readable_bytes(limit), " of memory."));
}

void require_file(const fs::path& file) {
  std::error_code ignored;  // opening the file reports it
  const fs::file_status status = fs::status(file, ignored);
  if (status.type() == fs::file_type::not_found) {
    throw InputError(file, 0, "does not exist. Check the name and the folder.");
  }
  if (fs::is_directory(status)) throw InputError(file, 0, "is a directory. Name a file in it.");
  if (fs::is_character_file(status) || fs::is_block_file(status)) {
    throw InputError(file, 0, "is a device. Name a file.");
  }
}

InputError unreadable(const fs::path& file) {
  return {file, 0, concat("cannot be read: ", std::strerror(errno), ".")};
}

}  // namespace

std::string read_text(const fs::path& file) {
  std::string text = decode_text(read_file(file), file);
  refuse_zero_bytes(text, file);
  return text;
}

std::string read_file(const fs::path& file) {
  require_file(file);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rb"),
                                                               std::fclose);
  if (!stream) throw unreadable(file);
  const double limit = memory_limit_bytes();
  std::string bytes;
  std::error_code no_size;  // as of a pipe
  if (const std::uintmax_t size = fs::file_size(file, no_size); !no_size) {
    require_room(size, limit, file);
    bytes.reserve(size);
  }
  std::array<char, 1 << 16> chunk{};
  while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), stream.get())) {
    require_room(bytes.size() + size, limit, file);
    bytes.append(chunk.data(), size);
  }
  if (std::ferror(stream.get()) != 0) throw unreadable(file);
  return bytes;
}

std::string decode_text(std::string bytes, const fs::path& file) {
  refuse_wrong_kind(bytes, file);
  std::string text = as_utf8(std::move(bytes), file);
  remove_marks(text);
  unify_blanks(text);
  return text;
}

void refuse_zero_bytes(std::string_view text, const fs::path& file) {
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    throw InputError(file, 1 + std::count(text.data(), text.data() + zero, '\n'),
                     "has a zero byte, so it is binary or damaged. Export it again as text.");
  }
}

}  // namespace fracwalk
