#include "fracwalk/app/shared_system.hpp"

#include "fracwalk/core/memory.hpp"
#include "fracwalk/solver/check_system.hpp"

namespace fracwalk {

void broadcast_system(const Communicator& ranks, System& system) {
  if (ranks.size() == 1) return;
  // The least that any method takes: the matrix, a copy to step with, and some vectors.
  const double bytes =
      ranks.max(36.0 * double(system.a.nnz()) + 100.0 * double(system.initial.size()));
  const MemoryShare memory{ranks.ranks_on_node()};
  HostSystem copy;
  ranks.fail_together([&] {
    memory.require(bytes, "problem", "Use a smaller problem.");
    if (ranks.is_root()) copy = host_copy(system);
  });
  ranks.broadcast(copy.a.row_start);
  ranks.broadcast(copy.a.column);
  for (auto* values : {&copy.a.value, &copy.initial, &copy.source, &copy.mass}) {
    ranks.broadcast(*values);
  }
  copy.a.rows = copy.a.columns = Ordinal(copy.initial.size());
  ranks.fail_together([&] {
    if (ranks.is_root()) return;
    system = {to_device("fracwalk::problem::a", copy.a),
              to_device("fracwalk::problem::initial", copy.initial),
              to_device("fracwalk::problem::source", copy.source),
              to_device("fracwalk::problem::mass", copy.mass)};
  });
}

}  // namespace fracwalk
