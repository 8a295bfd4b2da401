#include "fracwalk/walk/tables/shared_rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fracwalk/core/prices.hpp"

namespace fracwalk {
namespace {

/// Signals are heeded between blocks.
constexpr double block_ns_a_thread = 2.5e8;

Room with_halo(const Room& room, const Axes& axes) {
  return {room[0] + axes.reach[0], room[1] + axes.reach[1], room[2] + axes.reach[2]};
}

/// A point mass, stepped with P on a dense box: the room, and a halo for what leaves it.
class BoxSpread {
 public:
  /// `in_room` has the class of each node of the room, in the order of `for_each_place`.
  BoxSpread(const NodeClasses& classes, const Room& room, const ClassId* in_room)
      : classes_(classes), box_(with_halo(room, classes.axes)), now_(nodes_in(box_)), next_(now_) {
    const Room& reach = classes.axes.reach;
    for_each_place(box_, [&](const Room& at) {
      if (!is_within(at, room)) return halo_.push_back({place_of(at), offset_of(at)});
      const ClassId stencil = classes.list[*in_room++].stencil;
      if (at[0] == -room[0] || stencil != runs_.back().stencil) {
        const int arrival = std::max(std::abs(at[1]) / std::max(1, reach[1]),
                                     std::abs(at[2]) / std::max(1, reach[2]));
        runs_.push_back({place_of(at), 0, stencil, std::uint32_t(arrival)});
      }
      ++runs_.back().length;
    });
  }

  HostRow row_after(std::uint32_t steps) {
    const auto first_exit = std::uint32_t(now_.size() + 1);
    const double least_exit = leap_tolerance / 2 / double(halo_.size() * steps);
    std::vector<std::uint32_t> offsets(first_exit);
    std::vector<double> values(first_exit);
    std::vector<std::uint16_t> exit_steps;
    offsets.reserve(first_exit + halo_.size() * steps);
    values.reserve(offsets.capacity());
    double dropped = 0;

    now_[place_of({})] = 1;
    for (std::uint32_t step = 1; take_step(step), step < steps; ++step) {
      for (const auto& [place, offset] : halo_) {
        const double value = std::exchange(now_[place], 0);
        if (std::abs(value) < least_exit) {
          dropped += std::abs(value);
          continue;
        }
        offsets.push_back(offset);
        values.push_back(value);
        exit_steps.push_back(std::uint16_t(step));
      }
    }
    std::uint32_t count = 0;
    for_each_place(box_, [&](const Room& at) { offsets[count++] = offset_of(at); });
    std::copy(now_.begin(), now_.end(), values.begin());
    return HostRow({offsets.data(), values.data(), count, 0, steps, dropped, first_exit,
                    std::uint32_t(exit_steps.size()), exit_steps.data()});
  }

 private:
  /// Nodes of one line that have the same row.
  struct Run {
    Index first;
    Index length;
    ClassId stencil;
    std::uint32_t arrival;  ///< No path is here after fewer steps.
  };

  [[nodiscard]] Index shift_of(const Room& at) const {
    return at[0] + (2 * box_[0] + 1) * (at[1] + Index{2 * box_[1] + 1} * at[2]);
  }
  [[nodiscard]] Index place_of(const Room& at) const { return shift_of(at) + shift_of(box_); }
  [[nodiscard]] std::uint32_t offset_of(const Room& at) const {
    return std::uint32_t(classes_.axes.offset_of(at));
  }

  void take_step(std::uint32_t step) {
    for (const Run& run : runs_) {
      if (run.arrival >= step) continue;
      double* __restrict__ from = now_.data() + run.first;
      for (const auto& [at, value] : classes_.stencils[run.stencil]) {
        double* __restrict__ to = next_.data() + run.first + shift_of(at);
        const double factor = value;
        for (Index k = 0; k < run.length; ++k) to[k] += factor * from[k];
      }
      std::fill_n(from, run.length, 0.0);
    }
    now_.swap(next_);
  }

  const NodeClasses& classes_;
  Room box_;
  std::vector<double> now_;
  std::vector<double> next_;
  std::vector<Run> runs_;
  std::vector<std::pair<Index, std::uint32_t>> halo_;  ///< Places, with their offsets.
};

struct RoomAt {
  Index first;  ///< In a list of the nodes of many rooms.
  Index node;
  int radius[3];
};

/// The class of each node in each of the rooms, which the last must follow.
std::vector<ClassId> classes_in(const Queue& queue, const NodeClasses& classes,
                                const std::vector<RoomAt>& host_rooms) {
  const Array<RoomAt> rooms = to_device("fracwalk::rooms", host_rooms);
  const Array<ClassId> of_node = classes.of_node;
  const Index line = classes.axes.pitch[1];
  const Index plane = classes.axes.pitch[2];
  return to_host(queue.array_of<ClassId>(
      "rows::rooms", host_rooms.back().first, KOKKOS_LAMBDA(Index k) {
        std::size_t which = 0;
        for (std::size_t count = rooms.size(); count > 1; count -= count / 2) {
          which += rooms(which + count / 2).first <= k ? count / 2 : 0;
        }
        const RoomAt room = rooms(which);
        const int width = 2 * room.radius[0] + 1;
        const int depth = 2 * room.radius[1] + 1;
        const int place = int(k - room.first);
        const Index node = room.node + place % width - room.radius[0] +
                           (place / width % depth - room.radius[1]) * line +
                           (place / width / depth - room.radius[2]) * plane;
        const auto nodes = Index(of_node.size());
        return of_node(node >= 0 && node < nodes ? node : (node % nodes + nodes) % nodes);
      }));
}

RowBlock build_block(const Queue& queue, const NodeClasses& classes,
                     const std::vector<SharedRow>& rows, Index first, Index last) {
  const auto room_of = [&](Index k) { return classes.rooms[classes.list[rows[k].id].depth]; };
  std::vector<RoomAt> rooms{{}};
  for (Index k = first; k < last; ++k) {
    const Room room = room_of(k);
    const Index place = rooms.back().first;
    rooms.back() = {place, classes.list[rows[k].id].node, {room[0], room[1], room[2]}};
    rooms.push_back({place + nodes_in(room), 0, {}});
  }
  const std::vector<ClassId> in_rooms = classes_in(queue, classes, rooms);
  return build_on_host(first, last, [&](Index k) {
    return BoxSpread(classes, room_of(k), &in_rooms[rooms[k - first].first])
        .row_after(rows[k].steps);
  });
}

std::uint32_t steps_of(const NodeClasses& classes, ClassId id, const Power& power) {
  const auto fits = [&](std::uint32_t steps) {
    return is_within(room_for(classes.axes, classes.list[id].pace, steps, classes.deviations),
                     power.room);
  };
  std::uint32_t steps = power.steps;
  while (!power.is_complete() && steps > 1 && !fits(steps)) steps /= 2;
  return steps;
}

}  // namespace

std::vector<SharedRow> shared_rows_of(const NodeClasses& classes,
                                      const std::vector<Power>& powers) {
  const Power& power = powers.back();
  const int depth = classes.depth_of(power.room);
  std::vector<SharedRow> rows;
  for (ClassId id = classes.first_at(depth), end = classes.first_at(depth + 1); id < end; ++id) {
    if (classes.list[id].members < power.least_members) break;
    const std::uint32_t steps = steps_of(classes, id, power);
    if (powers.size() > 1) {
      const Power& below = powers.end()[-2];
      if (steps <= steps_of(classes, classes.ancestor(id, classes.depth_of(below.room)), below)) {
        continue;
      }
    }
    rows.push_back({id, steps});
  }
  return rows;
}

RowCost cost_of(const NodeClasses& classes, const SharedRow& row) {
  const NodeClass& own = classes.list[row.id];
  const Room& room = classes.rooms[own.depth];
  const auto inner = double(nodes_in(room));
  const auto box = double(nodes_in(with_halo(room, classes.axes)));
  const auto moves_within = [&](double deviations) {
    const Room spread = room_for(classes.axes, own.pace, row.steps + 1, deviations);
    return std::min(box, 0.7 * double(nodes_in(spread)));
  };
  const bool may_leave =
      !is_within(room_for(classes.axes, own.pace, row.steps, margin::whole), room);
  const double exits = may_leave ? 0.6 * (box - inner) * (row.steps - 1) : 0;
  const double moves = moves_within(margin::whole) + exits;
  // A line's loops take as long to start as some of its nodes.
  const double products = inner * (1 + 16.0 / (2 * room[0] + 1)) * row.steps *
                          double(classes.stencils[own.stencil].size());
  return {price::dense_product * products + price::table_entry * moves + 20 * price::table_row,
          sizeof(RareSlot) * moves, sizeof(Slot) * moves_within(margin::tight)};
}

RowBlocks build_shared_rows(const Queue& queue, const Sharing& sharing, const NodeClasses& classes,
                            const std::vector<SharedRow>& rows) {
  std::vector<double> before{0};  // The cost of the rows up to each.
  for (const SharedRow& row : rows) {
    before.push_back(before.back() + cost_of(classes, row).nanoseconds);
  }
  const auto row_at = [&](double cost) {
    return Index(std::lower_bound(before.begin(), before.end() - 1, cost) - before.begin());
  };
  const int parts = sharing.parts_for(before.back());
  const double block_ns = block_ns_a_thread * Kokkos::DefaultHostExecutionSpace().concurrency();
  return build_in_parts(sharing, parts, [&](int part) {
    RowBlocks blocks;
    const Index end = row_at(before.back() * (part + 1) / parts);
    for (Index first = row_at(before.back() * part / parts), last = 0; first < end; first = last) {
      const double dearest = before[first + 1] - before[first];
      last = std::min(end, row_at(before[first] + std::max(block_ns, 2 * dearest)));
      blocks.push_back(build_block(queue, classes, rows, first, last));
    }
    return blocks;
  });
}

}  // namespace fracwalk
