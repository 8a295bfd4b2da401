// Version 4.1 lists nodes and elements by entity, and gives each entity its physical groups.

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/gmsh/gmsh_sections.hpp"

namespace fracwalk::detail {
namespace {

std::vector<std::int64_t> read_tags(GmshStream& stream, const char* plural) {
  const std::string what = concat("the number of ", plural);
  std::vector<std::int64_t> tags;
  for (std::size_t left = stream.count(what); left > 0; --left) {
    tags.push_back(stream.integer("a tag"));
  }
  return tags;
}

/// Returns the number of partitions.
std::int64_t read_partition_header(GmshStream& stream) {
  const std::int64_t partitions = stream.size("the number of partitions");
  for (std::size_t left = stream.count("the number of ghost entities"); left > 0; --left) {
    stream.integer("a ghost entity");
    stream.integer("a partition");
  }
  return partitions;
}

/// Says whether the entity is a piece of the geometry, and not a seam between partitions. A seam
/// carries its parent's physical groups, whose numbers belong to another dimension.
bool read_parent(GmshStream& stream, int dimension, std::set<std::int64_t>& partitions_seen) {
  const bool is_piece = stream.integer("a parent's dimension") == dimension;
  stream.integer("a parent entity");
  const std::vector<std::int64_t> partitions = read_tags(stream, "partitions");
  if (is_piece && partitions.size() == 1) partitions_seen.insert(partitions.front());
  return is_piece;
}

/// Reads the four numbers that open $Nodes and $Elements, and returns the number of blocks.
std::size_t read_block_count(GmshStream& stream, std::string_view what_total) {
  const std::size_t blocks = stream.count("the number of blocks");
  stream.count(what_total);
  stream.size("the lowest tag");
  stream.size("the highest tag");
  return blocks;
}

void read_node_block(GmshStream& stream, GmshDraft& draft) {
  const int dimension = checked_dimension(stream.integer("a dimension"), stream.scanner());
  stream.integer("an entity tag");
  const bool is_parametric = stream.integer("the parametric flag") != 0;
  std::vector<std::pair<std::int64_t, const char*>> tags(stream.count("the number of nodes"));
  for (auto& [tag, place] : tags) {
    tag = stream.size("a node tag");
    place = stream.scanner().place();
  }
  for (const auto& [tag, place] : tags) {
    draft.add_node(tag, stream.point(), place, stream.scanner());
    if (is_parametric) stream.skip_reals(dimension, "a parameter");
  }
}

void read_element_block(GmshStream& stream, GmshDraft& draft) {
  stream.integer("a dimension");
  const std::int64_t entity = stream.integer("an entity tag");
  const ElementType type = gmsh_element_type(stream.integer("an element type"), stream.scanner());
  const std::size_t count = stream.count("the number of elements");
  std::vector<std::int64_t> nodes(type.nodes);
  for (std::size_t element = 0; element < count; ++element) {
    stream.size("an element tag");
    for (std::int64_t& node : nodes) node = stream.size("a node tag");
    draft.add_element(type.shape, nodes, stream.scanner());
  }
  draft.add_to_entity(dimension_of(type.shape), entity, count);
}

}  // namespace

void read_entities_4(GmshStream& stream, bool is_partitioned, GmshDraft& draft) {
  const std::int64_t partitions = is_partitioned ? read_partition_header(stream) : 0;
  std::set<std::int64_t> partitions_seen;
  std::array<std::size_t, 4> counts{};
  for (std::size_t& count : counts) count = stream.count("the number of entities");

  for (int dimension = 0; dimension <= 3; ++dimension) {
    for (std::size_t left = counts[dimension]; left > 0; --left) {
      draft.geometry_dimension = std::max(draft.geometry_dimension, dimension);
      const std::int64_t entity = stream.integer("an entity tag");
      const bool is_piece = !is_partitioned || read_parent(stream, dimension, partitions_seen);
      stream.skip_reals(dimension == 0 ? 3 : 6, "a coordinate");
      for (const std::int64_t group : read_tags(stream, "physical groups")) {
        if (is_piece) draft.add_to_physical_group(dimension, group, entity, stream.scanner());
      }
      if (dimension > 0) read_tags(stream, "bounding entities");
    }
  }
  if (partitions > 1 && partitions_seen.size() == 1) refuse_part_of_mesh(stream.scanner());
}

void read_nodes_4(GmshStream& stream, GmshDraft& draft) {
  for (std::size_t left = read_block_count(stream, "the number of nodes"); left > 0; --left) {
    read_node_block(stream, draft);
  }
}

void read_elements_4(GmshStream& stream, GmshDraft& draft) {
  for (std::size_t left = read_block_count(stream, "the number of elements"); left > 0; --left) {
    read_element_block(stream, draft);
  }
}

void read_periodic_4(GmshStream& stream, GmshDraft& draft) {
  for (std::size_t links = stream.count("the number of periodic links"); links > 0; --links) {
    for (const char* what : {"a dimension", "an entity tag", "an entity tag"}) stream.integer(what);
    stream.skip_reals(stream.count("the size of a transformation"), "a transformation");
    for (std::size_t left = stream.count("the number of periodic nodes"); left > 0; --left) {
      draft.periodic_tags.push_back({stream.size("a node tag"), stream.size("a node tag")});
    }
  }
}

}  // namespace fracwalk::detail
