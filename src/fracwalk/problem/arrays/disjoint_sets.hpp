#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "fracwalk/core/host_matrix.hpp"

namespace fracwalk {

/// Sets of the numbers below a count, each known by its least member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Ordinal least(Ordinal member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  void join(Ordinal a, Ordinal b) {
    a = least(a);
    b = least(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<Ordinal> parent_;
};

}  // namespace fracwalk
