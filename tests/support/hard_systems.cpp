#include "support/hard_systems.hpp"

#include <cmath>
#include <random>

namespace fracwalk::testing {
namespace {

/// No call has two draws among its arguments, since compilers evaluate those in different orders.
class HardBuilder {
 public:
  HardBuilder(Ordinal size, std::uint64_t seed, double severity)
      : size_(size), random_(seed), severity_(severity) {}

  HostSystem build(Family family) && {
    if (family == Family::hubs) hubs();
    if (family == Family::contrast) contrast();
    if (family == Family::graded) graded();
    if (family == Family::drift) drift();
    if (family == Family::mixed_signs) mixed_signs();
    if (family == Family::patches) patches();
    system_.a = from_triplets(size_, size_, entries_);
    const Ordinal start = pick(3);
    system_.initial.assign(size_, start == 0 ? 1 : 0);
    if (start == 1) system_.initial[pick(size_)] = 1;
    for (Ordinal i = 0; start == 2 && i < size_; ++i) system_.initial[i] = uniform() - 0.3;
    return std::move(system_);
  }

 private:
  double uniform() { return double(random_() >> 11) * 0x1p-53; }
  Ordinal pick(Ordinal count) { return Ordinal(random_() % count); }
  Ordinal other_than(Ordinal node) { return (node + 1 + pick(size_ - 1)) % size_; }
  /// With few bits, so that the sums of a row are exact.
  double rate_between(double least_log2, double most_log2) {
    const int digits = 4 + pick(4);
    return std::ldexp(digits,
                      int(std::floor(least_log2 + (most_log2 - least_log2) * uniform())) - 2);
  }

  void link(Ordinal from, Ordinal to, double rate) {
    entries_.insert(entries_.end(), {{from, to, rate}, {from, from, -std::abs(rate)}});
  }

  void hubs() {
    const Ordinal count = 1 + pick(3);
    const bool flows_in = pick(2) == 0;
    for (Ordinal i = 0; i < size_; ++i) {
      const Ordinal to = other_than(i);
      link(i, to, rate_between(-2, 1 + 25 * severity_));
      const Ordinal hub = pick(count);
      if (i != hub && pick(2) == 0)
        link(flows_in ? i : hub, flows_in ? hub : i, rate_between(-4, 1));
    }
  }

  void contrast() {
    double rate = 0;
    for (Ordinal i = 1; i < size_; ++i) {
      if (i % 5 == 1) rate = rate_between(-3, 7 + 27 * severity_);
      link(i, i - 1, rate);
      link(i - 1, i, rate);
    }
  }

  /// Cells on a line that shrink towards one end, which may absorb.
  void graded() {
    const double halvings = 5 + 14 * severity_;
    for (Ordinal i = 0; i < size_; ++i) {
      system_.mass.push_back(std::ldexp(1.0, -int(halvings * std::pow(1 - double(i) / size_, 3))));
    }
    for (Ordinal i = 1; i < size_; ++i) {
      link(i, i - 1, 1 / system_.mass[i] / system_.mass[i]);
      link(i - 1, i, 1 / system_.mass[i] / system_.mass[i - 1]);
    }
    if (pick(2) == 0) entries_.push_back({0, 0, -1 / system_.mass[0] / system_.mass[0]});
    if (pick(3) == 0) system_.mass.clear();
  }

  /// Central differences, at a cell Péclet number that may be above 1.
  void drift() {
    const double speed = rate_between(1, 4);
    for (Ordinal i = 0; i < size_; ++i) {
      const double diffusion = speed * (i % 7 == 0 ? rate_between(-1, 2 + 25 * severity_) : 0.75);
      entries_.push_back({i, i, -2 * diffusion});
      if (i > 0) entries_.push_back({i, i - 1, diffusion + speed});
      if (i + 1 < size_) entries_.push_back({i, i + 1, diffusion - speed});
    }
  }

  void mixed_signs() {
    for (Ordinal i = 0; i < size_; ++i) {
      const double scale = rate_between(-2, 3 + 25 * severity_);
      for (Ordinal k = pick(pick(10) == 0 ? 20 : 4); k >= 0; --k) {
        const Ordinal to = other_than(i);
        link(i, to, pick(3) == 0 ? -scale : scale);
      }
    }
  }

  /// A grid with drift, in patches of unlike materials, a few of whose nodes leak or jump far.
  void patches() {
    const Ordinal width = 30 + pick(20);
    const double rates[3] = {rate_between(4, 6), rate_between(0, 4), rate_between(3, 6)};
    for (Ordinal i = 0; i < size_; ++i) {
      const double rate = rates[(i % width / 17 + i / width / 14) % 3];
      if (i % width > 0) link(i, i - 1, rate);
      if (i % width < width - 1 && i + 1 < size_) link(i, i + 1, 1.25 * rate);
      if (i >= width) link(i, i - width, rate);
      if (i + width < size_) link(i, i + width, rate);
      if (pick(300) == 0) link(i, other_than(i), rate);
      if (pick(300) == 0) entries_.push_back({i, i, -rate});
    }
  }

  Ordinal size_;
  std::mt19937_64 random_;
  double severity_;
  std::vector<Triplet> entries_;
  HostSystem system_;
};

}  // namespace

HostSystem hard_system(Family family, Ordinal size, std::uint64_t seed, double severity) {
  return HardBuilder(size, seed, severity).build(family);
}

}  // namespace fracwalk::testing
