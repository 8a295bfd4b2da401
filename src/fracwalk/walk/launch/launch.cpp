#include "fracwalk/walk/launch/launch.hpp"

#include "fracwalk/walk/launch_shape.hpp"

namespace fracwalk {

double tally_bytes(const Queue& queue, const Plan& plan, const TallyLayout& layout, Launch launch) {
  const TallySize size =
      launch == Launch::cpu ? cpu_tally_size(queue, plan, layout) : TallySize{gpu_slabs(layout), 1};
  return double(layout.cells()) *
         double(size.slabs * sizeof(std::uint64_t) + (size.moments + 1) * sizeof(Moments));
}

Launcher::Launcher(const Queue& queue, const WalkTables& tables, const TallySize& size)
    : queue_(queue.space()),
      tables_(tables),
      slabs_(
          queue_.filled<std::uint64_t>("tally::slabs", Index(size.slabs * tables.layout.cells()))),
      moments_(
          queue_.filled<Moments>("tally::moments", Index(size.moments * tables.layout.cells()))) {}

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

}  // namespace fracwalk
