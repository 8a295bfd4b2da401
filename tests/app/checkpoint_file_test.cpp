#include "fracwalk/app/checkpoint_file.hpp"

#include "support/catch.hpp"
#include "support/files.hpp"

namespace fracwalk::testing {
namespace {

std::filesystem::path fixture() { return source_file("tests/app/version-1.checkpoint"); }

void check_refused(const std::string& bytes, const std::string& cause) {
  const ScratchFolder folder;
  CHECK_THROWS_WITH(read_checkpoint(folder.write("saved", bytes)), Says("saved: ") && Says(cause));
}

}  // namespace

TEST_CASE("A version 1 checkpoint is read, and written again byte for byte") {
  const WalkState state = read_checkpoint(fixture());
  constexpr std::uint64_t ones = ~std::uint64_t{0};
  CHECK(state.fingerprint == 0x0123456789abcdef);
  CHECK(state.batches == 12);
  CHECK(state.steps == 5'000'000'000);
  CHECK(state.sums == std::vector<std::uint64_t>{1, 0, ones, ones, 5, std::uint64_t{1} << 40});

  const ScratchFolder folder;
  write_checkpoint(folder.path() / "copy", state);
  CHECK(read_bytes(folder.path() / "copy") == read_bytes(fixture()));
}

TEST_CASE("A checkpoint without sums reads back") {
  const ScratchFolder folder;
  write_checkpoint(folder.path() / "saved", {7, 0, 0, {}});
  CHECK(read_checkpoint(folder.path() / "saved").sums.empty());
}

TEST_CASE("A change to any byte of a checkpoint is noticed") {
  const std::string whole = read_bytes(fixture());
  for (std::size_t byte = 0; byte < whole.size(); ++byte) {
    std::string damaged = whole;
    damaged[byte] ^= 0x10;
    check_refused(damaged, byte < 8 ? "not a fracwalk" : byte < 16 ? "format version" : "damaged");
  }
}

TEST_CASE("A checkpoint of the wrong length is refused") {
  const std::string whole = read_bytes(fixture());
  for (std::size_t length = 0; length < whole.size(); ++length) {
    check_refused(whole.substr(0, length), length < 8 ? "not a fracwalk" : "cut off");
  }
  check_refused(whole + "x", "105 bytes, not 104");
}

TEST_CASE("A newer format is refused by its number") {
  check_refused(read_bytes(fixture()).replace(8, 1, "\3"), "format version 3");
}

}  // namespace fracwalk::testing
