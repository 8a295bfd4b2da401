// The machine's limits for a look-up of the fast walk, on one thread. It prints two rates a second:
//
//   of the bare work: a random word, an alias table and one of its slots, all in the nearest cache;
//   of independent random loads from a table of the given size.
//
//   lookup_limit BYTES
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <vector>

#include "fracwalk/core/phase.hpp"
#include "fracwalk/walk/kernels/leap_lanes.hpp"

namespace fracwalk {
namespace {

constexpr int rounds = 10'000;

/// The best of a few turns of `round`, which does `most_lanes` look-ups on the words that it gets.
template <class Round>
double best_rate(const Round& round) {
  alignas(64) std::uint64_t words[most_lanes];
  double best = 0;
  for (std::uint64_t turn = 0, state = 0; turn < 9; ++turn) {
    const Stopwatch watch;
    for (int k = 0; k < rounds; ++k) {
      for (std::uint64_t& word : words) word = Random{state += golden_step}.bits_here();
      round(words);
      asm volatile("" : : "r"(words) : "memory");
    }
    best = std::max(best, double(rounds) * most_lanes / watch.seconds());
  }
  return best;
}

/// Every look-up of the walk does all this, and more.
double bare_rate() {
  constexpr std::uint32_t size = 16;
  const std::vector<Slot> slots(size);
  const std::vector<AliasTable> tables(size, {slots.data(), size, 1});
  return best_rate([table = tables.data()](std::uint64_t* words) {
    load_lanes(0, most_lanes, [&](std::size_t lane) {
      words[lane] = table[words[lane] % size].draw(words[lane]).offset;
    });
  });
}

double random_load_rate(std::uint64_t size) {
  const std::size_t bytes = size * sizeof(std::uint64_t);
  const std::unique_ptr<char[]> room(new char[bytes + 2 * huge_page_bytes]);
  auto* first =
      reinterpret_cast<std::uint64_t*>(room.get() + ask_for_huge_pages(room.get(), bytes));
  std::fill_n(first, size, 1);
  return best_rate([&](std::uint64_t* words) {
    load_lanes(0, most_lanes, [&](std::size_t lane) {
      __builtin_prefetch(first + (words[lane] = (words[lane] >> 32) * size >> 32));
    });
    load_lanes(0, most_lanes, [&](std::size_t lane) { words[lane] = first[words[lane]]; });
  });
}

}  // namespace
}  // namespace fracwalk

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): it ends the probe
  const double words = argc == 2 ? std::strtod(argv[1], nullptr) / sizeof(std::uint64_t) : 0;
  if (!(words >= 1 && words < 2e9)) {
    std::fputs("usage: lookup_limit BYTES, from 8 to 1e10\n", stderr);
    return 2;
  }
  std::printf("%.4g %.4g\n", fracwalk::bare_rate(),
              fracwalk::random_load_rate(std::uint64_t(words)));
}
