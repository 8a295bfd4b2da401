// Version 2 gives each element its physical group, and lists it again for each further group.

#include <set>
#include <vector>

#include "fracwalk/formats/detail/gmsh/gmsh_sections.hpp"
#include "fracwalk/formats/detail/text/words.hpp"

namespace fracwalk::detail {
namespace {

std::size_t read_count(GmshStream& stream, std::string_view what) {
  return stream.scanner().checked_count(stream.integer(what), what);
}

/// Returns the physical group, and notes the partition that owns the element.
std::int64_t read_element_tags(GmshStream& stream, std::size_t count,
                               std::set<std::int64_t>& partitions) {
  std::int64_t group = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const std::int64_t tag = stream.integer("an element's tag");
    if (k == 0) group = tag;
    if (k == 3 && tag > 0) partitions.insert(tag);
  }
  return group;
}

/// The physical group stands in for an entity.
void add_to_group(int dimension, std::int64_t group, const Scanner& scanner, GmshDraft& draft) {
  if (draft.elements[dimension].of_entity.count(group) == 0) {
    draft.add_to_physical_group(dimension, group, group, scanner);
  }
  draft.add_to_entity(dimension, group, 1);
}

/// The file does not say how many partitions there are, so only a gap proves that one is missing.
void check_partitions(const std::set<std::int64_t>& partitions, const Scanner& scanner,
                      GmshDraft& draft) {
  if (partitions.empty()) return;
  if (std::size_t(*partitions.rbegin()) > partitions.size()) refuse_part_of_mesh(scanner);
  if (partitions.size() == 1) {
    draft.warnings.emplace_back("every element is in partition 1, so this may be part of a mesh.");
  }
}

}  // namespace

void read_nodes_2(GmshStream& stream, bool is_parametric, GmshDraft& draft) {
  for (std::size_t left = stream.count_line("the number of nodes"); left > 0; --left) {
    const std::int64_t tag = stream.integer("a node tag");
    const Point point = stream.point();
    draft.add_node(tag, point, stream.scanner().place(), stream.scanner());
    if (!is_parametric) continue;
    const int dimension = checked_dimension(stream.integer("a dimension"), stream.scanner());
    stream.integer("an entity tag");
    stream.skip_reals(dimension < 3 ? dimension : 0, "a parameter");
  }
}

void read_elements_2(GmshStream& stream, GmshDraft& draft) {
  const std::size_t count = stream.count_line("the number of elements");
  std::set<std::int64_t> partitions;
  std::vector<std::int64_t> nodes;
  for (std::size_t read = 0; read < count;) {
    // A binary file gives the type and the tag count once for a run of elements.
    if (!stream.is_binary()) stream.integer("an element number");
    const ElementType type = gmsh_element_type(stream.integer("an element type"), stream.scanner());
    const std::size_t run = stream.is_binary() ? read_count(stream, "the number of elements") : 1;
    const std::size_t tags = read_count(stream, "the number of tags");
    nodes.resize(type.nodes);
    for (std::size_t k = 0; k < run; ++k, ++read) {
      if (stream.is_binary()) stream.integer("an element number");
      const std::int64_t group = read_element_tags(stream, tags, partitions);
      for (std::int64_t& node : nodes) node = stream.integer("a node tag");
      draft.add_element(type.shape, nodes, stream.scanner());
      add_to_group(dimension_of(type.shape), group, stream.scanner(), draft);
    }
  }
  check_partitions(partitions, stream.scanner(), draft);
}

// This section is text in a binary file too.
void read_periodic_2(GmshStream& stream, GmshDraft& draft) {
  Scanner& scanner = stream.scanner();
  for (std::size_t links = stream.count_line("the number of periodic links"); links > 0; --links) {
    for (const char* what : {"a dimension", "an entity tag", "an entity tag"})
      scanner.integer(what);
    if (!scanner.at_end() && starts_with(scanner.rest(), "Affine")) scanner.line();
    for (std::size_t left = stream.count_line("the number of periodic nodes"); left > 0; --left) {
      draft.periodic_tags.push_back({scanner.integer("a node tag"), scanner.integer("a node tag")});
    }
  }
}

}  // namespace fracwalk::detail
