#include "fracwalk/problem/values/node_values.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/point_tree.hpp"
#include "fracwalk/problem/space/geometry.hpp"

namespace fracwalk {
namespace {

namespace fs = std::filesystem;

/// The row of the file that each node takes, or else why there is no such match.
struct RowMatch {
  std::vector<std::optional<std::size_t>> row_of_node;
  std::string complaint = {};
};

RowMatch match_indices(const std::vector<std::int64_t>& indices, const Nodes& nodes) {
  RowMatch match;
  match.row_of_node.resize(nodes.count());
  for (std::size_t row = 0; row < indices.size(); ++row) {
    const auto node = find_node(nodes, indices[row]);
    if (!node) {
      return {{},
              concat("has a value for index ", indices[row], ", which this problem lacks. ",
                     indices[row] == 0 ? "Indices count from 1: add 1 to each."
                                       : "Use a solution of the same problem.")};
    }
    match.row_of_node[*node] = row;
  }
  return match;
}

RowMatch match_positions(std::size_t rows, const Nodes& nodes) {
  const Ordinal fixed = count_where(nodes.count(), [&](Ordinal k) { return nodes.is_fixed(k); });
  const auto unknowns = std::size_t(nodes.count() - fixed);
  const bool is_by_node = rows == std::size_t(nodes.count());
  if (!is_by_node && rows != unknowns) {
    const std::string or_nodes = fixed > 0 ? concat(" and ", nodes.count(), " nodes") : "";
    return {{},
            concat("has length ", rows, ", but the problem has ", unknowns, " unknowns", or_nodes,
                   ". Give one value for each.")};
  }
  RowMatch match;
  match.row_of_node.resize(nodes.count());
  std::size_t next = 0;
  for (Ordinal node = 0; node < nodes.count(); ++node) {
    if (is_by_node || !nodes.is_fixed(node)) match.row_of_node[node] = next++;
  }
  return match;
}

/// The places of the file's rows and of the nodes, in units of how far apart a pair may be.
class RowPlaces {
 public:
  RowPlaces(const FileVector& vector, const Nodes& nodes) : vector_(vector), nodes_(nodes) {
    const Bounds& body = nodes.bounds();
    const double rounding = 1e-6 * std::max({length(body.low), length(body.high), 1e-100});
    for (int axis = 0; axis < 3; ++axis) {
      const double extent = body.high[axis] - body.low[axis];
      if (!vector.coordinates[axis].empty()) {
        scale_[axis] = 1 / std::max(1e-3 * extent, rounding);
      } else if (extent > rounding) {
        missing_axis_ = "xyz"[axis];
      }
    }
  }

  [[nodiscard]] bool bear_out(const RowMatch& match) const {
    if (!match.complaint.empty()) return false;
    for (Ordinal node = 0; node < nodes_.count(); ++node) {
      const auto& row = match.row_of_node[node];
      if (row && squared_distance(scaled(row_point(*row)), scaled(nodes_.point(node))) >= 1) {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] RowMatch match_nearest() const {
    if (missing_axis_) {
      return {{},
              concat("has coordinates that are not those of the nodes in their order, and no ",
                     "column '", *missing_axis_, "' to place its values by. Add that column.")};
    }
    std::vector<Point> places;
    for (std::size_t row = 0; row < vector_.values.size(); ++row) {
      places.push_back(scaled(row_point(row)));
    }
    if (const auto row = contradicted_row(places)) {
      return {{}, concat("has two values at ", point_text(row_point(*row)), ". Keep one.")};
    }
    const PointTree tree(places);
    std::vector<std::optional<Ordinal>> taker(places.size());
    RowMatch match;
    match.row_of_node.resize(nodes_.count());
    for (Ordinal node = 0; node < nodes_.count(); ++node) {
      if (nodes_.is_fixed(node)) continue;
      const Point point = nodes_.point(node);
      const auto row = match.row_of_node[node] = tree.nearest(scaled(point), 1);
      // A row that two nodes share is the neighbour of one of them, not its own.
      if (!row || nodes_.point(taker[*row].value_or(node)) != point) {
        return {{},
                concat("has no row for node ", nodes_.index(node), " at ", point_text(point),
                       ", so its x, y, z are not those of the mesh nodes. Check the mesh and the ",
                       "units, and give a value at every node.")};
      }
      taker[*row] = node;
    }
    return match;
  }

 private:
  [[nodiscard]] Point row_point(std::size_t row) const {
    Point point{};
    for (int axis = 0; axis < 3; ++axis) {
      if (!vector_.coordinates[axis].empty()) point[axis] = vector_.coordinates[axis][row];
    }
    return point;
  }

  [[nodiscard]] Point scaled(const Point& point) const {
    return {scale_[0] * point[0], scale_[1] * point[1], scale_[2] * point[2]};
  }

  [[nodiscard]] std::optional<std::size_t> contradicted_row(
      const std::vector<Point>& places) const {
    std::vector<std::size_t> rows(places.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::sort(rows.begin(), rows.end(), [&](auto a, auto b) { return places[a] < places[b]; });
    const auto found = std::adjacent_find(rows.begin(), rows.end(), [&](auto a, auto b) {
      return places[a] == places[b] && vector_.values[a] != vector_.values[b];
    });
    return found == rows.end() ? std::nullopt : std::optional(*found);
  }

  const FileVector& vector_;
  const Nodes& nodes_;
  Point scale_{};  ///< 0 along an axis that the file lacks.
  std::optional<char> missing_axis_;
};

RowMatch match_rows(const FileVector& vector, const Nodes& nodes) {
  const bool has_indices = !vector.indices.empty();
  RowMatch match = has_indices ? match_indices(vector.indices, nodes)
                               : match_positions(vector.values.size(), nodes);
  if (!vector.has_coordinates()) return match;
  if (!nodes.has_geometry()) {
    if (has_indices) return match;
    return {{},
            "places its values by coordinates, which a matrix problem does not have. Give an "
            "'index' column, or the values alone in the order of the rows."};
  }
  const RowPlaces places(vector, nodes);
  // Where nodes are closer than the rounding that is allowed, any order would be borne out.
  RowMatch nearest = places.match_nearest();
  return std::move(nearest.complaint.empty() || !places.bear_out(match) ? nearest : match);
}

}  // namespace

std::vector<double> values_by_unknown(const FileVector& vector, const Nodes& nodes,
                                      const fs::path& file, std::vector<std::string>& warnings) {
  const RowMatch match = match_rows(vector, nodes);
  if (!match.complaint.empty()) throw InputError(file, 0, match.complaint);
  if (!vector.unused_columns.empty()) {
    warnings.push_back(
        concat(file.string(), ": the column '", vector.unused_columns.front(),
               "' is passed over, and the values are taken in the order of the ",
               "nodes. If it says where they are, head it 'index', 'x', 'y' or 'z'."));
  }
  std::vector<double> values;
  for (Ordinal node = 0; node < nodes.count(); ++node) {
    if (nodes.is_fixed(node)) continue;
    const std::optional<std::size_t>& row = match.row_of_node[node];
    if (!row) {
      throw InputError(file, 0,
                       concat("has no value for index ", nodes.index(node),
                              ". Use a full solution of the same problem, not single entries."));
    }
    values.push_back(vector.values[*row]);
  }
  return values;
}

}  // namespace fracwalk
