#include "fracwalk/walk/launch/launch.hpp"

#include "fracwalk/core/memory.hpp"
#include "fracwalk/walk/tables/scattered_array.hpp"

namespace fracwalk {

Launcher::Launcher(const Queue& queue, const WalkTables& tables, std::size_t slab_count,
                   std::size_t moment_copies)
    : queue_(queue.space()), tables_(tables) {
  const std::size_t cells = tables.layout.cells();
  require_memory(double(cells) * double(slab_count * sizeof(std::uint64_t) +
                                        (moment_copies + 1) * sizeof(Moments)),
                 tables.layout.times > 1 ? "equation.time" : "problem",
                 "Ask for fewer times or for some run.entries only, or use fewer threads.");
  slabs_ = queue_.fill(scattered_array<std::uint64_t>("fracwalk::tally::slabs", slab_count * cells),
                       std::uint64_t{0});
  moments_ = queue_.fill(
      scattered_array<Moments>("fracwalk::tally::moments", moment_copies * cells), Moments{});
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
