// A mesh as its file lists it: what every mesh reader fills in, before the shared clean-up.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "fracwalk/formats/detail/text/scanner.hpp"
#include "fracwalk/formats/mesh.hpp"

namespace fracwalk::detail {

inline constexpr std::size_t most_items = std::numeric_limits<Ordinal>::max();

/// An element of any order. Its corners are its first nodes.
struct ElementType {
  Shape shape = Shape::vertex;
  int nodes = 0;
};

/// A group, as the entities that it is made of.
struct DraftGroup {
  std::int64_t number = 0;
  std::string name;
  std::vector<std::int64_t> entities;
};

/// The elements of one dimension.
struct DraftElements {
  Elements listed;                  ///< Corners are positions among the draft's nodes.
  std::vector<const char*> places;  ///< Of each element in the file, for messages.
  /// Runs of elements, as the first and the end.
  std::map<std::int64_t, std::vector<std::array<Ordinal, 2>>> of_entity;
  std::vector<DraftGroup> groups;
  bool has_higher_order = false;

  void add_to_entity(std::int64_t entity, std::size_t first, std::size_t end);
};

/// All nodes are added, and then sorted, before any element is.
class MeshDraft {
 public:
  std::vector<std::int64_t> tags;  ///< Of the nodes.
  std::vector<Point> points;
  std::array<DraftElements, 4> elements;  ///< By dimension.
  std::vector<std::array<std::int64_t, 2>> periodic_tags;
  int geometry_dimension = 0;  ///< Of the model, meshed or not, where the file tells it.
  std::vector<std::string> warnings;

  /// `place` is where the file has it.
  void add_node(std::int64_t tag, const Point& point, const char* place, const Scanner& scanner);
  void sort_nodes(const Scanner& scanner);
  [[nodiscard]] std::optional<Ordinal> find_node(std::int64_t tag) const;

  /// Adds the element that `scanner` has just read, whose nodes are `node_tags`.
  void add_element(Shape shape, const std::vector<std::int64_t>& node_tags, const Scanner& scanner);

  /// Puts the `count` newest elements of a dimension in an entity.
  void add_to_entity(int dimension, std::int64_t entity, std::size_t count);

 private:
  std::vector<const char*> node_places_;  ///< Until they are sorted.
  /// From the lowest tag on. Empty where the tags have no gaps, or very wide ones.
  std::vector<Ordinal> node_of_tag_;
};

/// Refuses a dimension, just read, that is outside 0 to 3.
int checked_dimension(std::int64_t dimension, const Scanner& scanner);

[[noreturn]] void refuse_element_type(const std::string& type, const Scanner& scanner);

}  // namespace fracwalk::detail
