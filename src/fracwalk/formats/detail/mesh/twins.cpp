#include "fracwalk/formats/detail/mesh/twins.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <utility>

namespace fracwalk::detail {
namespace {

struct HashedSimplex {
  std::uint32_t hash;
  Ordinal number;
};

/// The same for any order of the nodes.
std::uint64_t hash_of_set(const Ordinal* nodes, std::size_t count) {
  constexpr std::uint64_t odd = 0x9e3779b97f4a7c15;
  std::uint64_t sum = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const std::uint64_t spread = (std::uint64_t(nodes[k]) + 1) * odd;
    sum += (spread ^ (spread >> 32)) * odd;
  }
  return sum ^ (sum >> 32);
}

/// Those whose hash may be another's too. A table of bits, which fits the cache, finds them.
void keep_suspects(const HashedSimplex* first, const HashedSimplex* last,
                   std::vector<Ordinal>& suspects) {
  const std::size_t slots = 64 * std::size_t(last - first);
  std::vector<bool> is_taken(slots);
  std::vector<bool> is_shared(slots);
  const auto slot_of = [&](const HashedSimplex* simplex) { return simplex->hash * slots >> 32; };
  for (const HashedSimplex* simplex = first; simplex != last; ++simplex) {
    const std::size_t slot = slot_of(simplex);
    (is_taken[slot] ? is_shared : is_taken)[slot] = true;
  }
  for (const HashedSimplex* simplex = first; simplex != last; ++simplex) {
    if (is_shared[slot_of(simplex)]) suspects.push_back(simplex->number);
  }
}

}  // namespace

// A mesher lists neighbours far apart, so any search by node would miss the cache at every step.
// Dealing the simplices into piles by their hash reads and writes memory in order.
std::vector<Ordinal> first_twins(const std::vector<Ordinal>& corners, std::size_t width) {
  const auto count = Ordinal(corners.size() / width);
  const std::uint64_t piles = 1 + count / 32768;
  const auto hash_of = [&](Ordinal k) { return hash_of_set(&corners[k * width], width); };
  const auto pile_of = [&](std::uint64_t hash) { return (hash >> 32) * piles >> 32; };

  std::vector<Ordinal> start(piles + 1);
  for (Ordinal k = 0; k < count; ++k) ++start[pile_of(hash_of(k)) + 1];
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<HashedSimplex> dealt(count);
  std::vector<Ordinal> next = start;
  for (Ordinal k = 0; k < count; ++k) {
    const std::uint64_t hash = hash_of(k);
    dealt[next[pile_of(hash)]++] = {std::uint32_t(hash), k};
  }

  std::vector<Ordinal> twins(count);
  std::iota(twins.begin(), twins.end(), 0);
  for (std::size_t pile = 0; pile < piles; ++pile) {
    std::vector<Ordinal> suspects;
    keep_suspects(dealt.data() + start[pile], dealt.data() + start[pile + 1], suspects);
    std::vector<std::pair<std::array<Ordinal, 4>, Ordinal>> keyed;
    for (const Ordinal suspect : suspects) {
      std::array<Ordinal, 4> key{-1, -1, -1, -1};
      std::copy_n(&corners[suspect * width], width, key.begin());
      std::sort(key.begin(), key.end());
      keyed.emplace_back(key, suspect);
    }
    std::sort(keyed.begin(), keyed.end());
    for (std::size_t k = 1; k < keyed.size(); ++k) {
      if (keyed[k].first == keyed[k - 1].first) twins[keyed[k].second] = twins[keyed[k - 1].second];
    }
  }
  return twins;
}

}  // namespace fracwalk::detail
