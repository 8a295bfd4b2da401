#include "fracwalk/walk/launch/launch.hpp"

namespace fracwalk {

Launcher::Launcher(const Queue& queue, const WalkTables& tables, std::size_t slab_count,
                   std::size_t moment_copies)
    : queue_(queue.space()), tables_(tables) {
  const std::size_t cells = tables.layout.cells();
  queue.memory().require(double(cells) * double(slab_count * sizeof(std::uint64_t) +
                                                (moment_copies + 1) * sizeof(Moments)),
                         tables.layout.times > 1 ? "equation.time" : "problem",
                         "Ask for fewer times or for some run.entries only, or use fewer threads.");
  slabs_ = queue_.filled<std::uint64_t>("tally::slabs", Index(slab_count * cells));
  moments_ = queue_.filled<Moments>("tally::moments", Index(moment_copies * cells));
}

void Launcher::drain_into(std::vector<Moments>& total) {
  const auto moments = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), moments_);
  const std::size_t cells = total.size();
  using HostCells = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>;
  Kokkos::parallel_for("fracwalk::tally::drain", HostCells(0, cells), [&](std::size_t cell) {
    for (std::size_t copy = cell; copy < moments.size(); copy += cells)
      total[cell] += moments(copy);
  });
  Kokkos::fence();
  queue_.fill(moments_, Moments{});
}

double Launcher::bytes() const {
  return double(slabs_.size() * sizeof(std::uint64_t) +
                (moments_.size() + tables_.layout.cells()) * sizeof(Moments));
}

}  // namespace fracwalk
