// The nodes that a periodic boundary makes one.
#pragma once

#include <vector>

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk {

/// Each set of joined nodes is a chain, which its first node stands for.
class JoinedNodes {
 public:
  static constexpr Ordinal none = -1;

  explicit JoinedNodes(const Mesh& mesh);

  [[nodiscard]] Ordinal first(Ordinal node) const { return first_.empty() ? node : first_[node]; }
  [[nodiscard]] Ordinal next(Ordinal node) const { return next_.empty() ? none : next_[node]; }
  [[nodiscard]] bool is_joined(Ordinal node) const { return next(first(node)) != none; }

 private:
  std::vector<Ordinal> first_;
  std::vector<Ordinal> next_;
};

/// Those of a mesh's outer facets that are still outside once its nodes are joined.
std::vector<Ordinal> without_periodic_faces(std::vector<Ordinal> facets, const Mesh& mesh,
                                            const JoinedNodes& joined);

}  // namespace fracwalk
