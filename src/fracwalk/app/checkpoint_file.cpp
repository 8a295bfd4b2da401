#include "fracwalk/app/checkpoint_file.hpp"

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <string_view>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/hash.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/output_file.hpp"

namespace fracwalk {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are stored as they lie in memory");

using Word = std::uint64_t;
using Magic = std::array<char, 8>;

constexpr Magic fracwalk_magic{'F', 'R', 'A', 'C', 'W', 'A', 'L', 'K'};
constexpr Word newest_version = 2;

/// The sums follow it, and then the hash.
struct Header {
  Magic magic;
  Word version;
  Word file_bytes;
  Word fingerprint;
  Word batches;
  Word steps;
};

constexpr Word frame_bytes = sizeof(Header) + sizeof(Word);

Word hash_of(const Header& header, const std::vector<Word>& sums) {
  return Hash().add_bytes(&header, sizeof header).add(sums).value();
}

template <class T>
void write_raw(OutputFile& output, const T* items, std::size_t count = 1) {
  output << std::string_view(reinterpret_cast<const char*>(items), count * sizeof(T));
}

template <class T>
void read_raw(std::istream& input, T* items, std::size_t count = 1) {
  input.read(reinterpret_cast<char*>(items), std::streamsize(count * sizeof(T)));
}

[[noreturn]] void refuse(const std::filesystem::path& file, const std::string& cause) {
  throw InputError(file, 0, cause + " Restore it, or run without --resume to start again.");
}

void check_header(const std::filesystem::path& file, const Header& header, Word actual_bytes) {
  if (header.magic != fracwalk_magic) refuse(file, "this is not a fracwalk checkpoint.");
  if (actual_bytes < frame_bytes) refuse(file, "the checkpoint is cut off.");
  if (header.version < 1 || header.version > newest_version) {
    throw InputError(file, 0,
                     concat("the checkpoint has format version ", header.version,
                            ", but this program reads versions 1 to ", newest_version,
                            ". Resume with the fracwalk that wrote it."));
  }
  if (header.file_bytes != actual_bytes) {
    refuse(file, concat("the checkpoint is cut off or damaged: it has ", actual_bytes,
                        " bytes, not ", header.file_bytes, "."));
  }
}

}  // namespace

void write_checkpoint(const std::filesystem::path& file, const WalkState& state) {
  const Word file_bytes = frame_bytes + state.sums.size() * sizeof(Word);
  const Header header{fracwalk_magic, state.has_plan() ? newest_version : 1,
                      file_bytes,     state.fingerprint,
                      state.batches,  state.steps};
  const Word hash = hash_of(header, state.sums);
  OutputFile output(file);
  write_raw(output, &header);
  write_raw(output, state.sums.data(), state.sums.size());
  write_raw(output, &hash);
  output.commit();
}

WalkState read_checkpoint(const std::filesystem::path& file) {
  std::error_code not_a_file;
  const Word actual_bytes = std::filesystem::file_size(file, not_a_file);
  if (not_a_file) refuse(file, "the checkpoint cannot be read: " + not_a_file.message() + ".");
  std::ifstream input(file, std::ios::binary);
  if (!input) refuse(file, concat("the checkpoint cannot be read: ", std::strerror(errno), "."));

  Header header{};
  read_raw(input, &header);
  check_header(file, header, actual_bytes);
  WalkState state{header.fingerprint, header.batches, header.steps,
                  std::vector<Word>((actual_bytes - frame_bytes) / sizeof(Word))};
  read_raw(input, state.sums.data(), state.sums.size());
  Word hash = 0;
  read_raw(input, &hash);
  if (!input || hash != hash_of(header, state.sums)) {
    refuse(file, "the checkpoint is damaged: its content does not match its hash.");
  }
  return state;
}

}  // namespace fracwalk
