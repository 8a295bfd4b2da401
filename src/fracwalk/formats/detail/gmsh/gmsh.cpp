#include "fracwalk/formats/detail/gmsh/gmsh.hpp"

#include <cstdlib>
#include <limits>
#include <utility>
#include <vector>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/gmsh/gmsh_sections.hpp"
#include "fracwalk/formats/detail/text/unicode.hpp"
#include "fracwalk/formats/detail/text/words.hpp"

namespace fracwalk::detail {
namespace {

void read_physical_names(GmshStream& stream, GmshDraft& draft) {
  Scanner& scanner = stream.scanner();
  for (std::size_t left = stream.count_line("the number of names"); left > 0; --left) {
    const int dimension = checked_dimension(scanner.integer("a dimension"), scanner);
    const std::int64_t number = scanner.integer("a physical group");
    const std::string_view name = unquoted(scanner.line().value_or(""));
    draft.physical_groups[dimension][number].name = to_utf8(std::string(name));
  }
}

/// Says whether the section is one that matters.
bool read_section(const std::string& name, GmshStream& stream, GmshDraft& draft) {
  const bool is_version_2 = stream.is_version_2();
  if (name == "PhysicalNames") {
    read_physical_names(stream, draft);
  } else if (is_version_2 && (name == "Nodes" || name == "ParametricNodes")) {
    read_nodes_2(stream, name == "ParametricNodes", draft);
  } else if (!is_version_2 && (name == "Entities" || name == "PartitionedEntities")) {
    read_entities_4(stream, name == "PartitionedEntities", draft);
  } else if (name == "Nodes") {
    read_nodes_4(stream, draft);
  } else if (name == "Periodic") {
    is_version_2 ? read_periodic_2(stream, draft) : read_periodic_4(stream, draft);
  } else {
    return false;
  }
  return true;
}

}  // namespace

void GmshDraft::add_to_physical_group(int dimension, std::int64_t number, std::int64_t entity,
                                      const Scanner& scanner) {
  if (number == std::numeric_limits<std::int64_t>::min()) {
    scanner.fail(concat("has the physical group ", number, ", which is out of range."));
  }
  if (number != 0) physical_groups[dimension][std::abs(number)].entities.push_back(entity);
}

void refuse_part_of_mesh(const Scanner& scanner) {
  scanner.fail("holds only part of a partitioned mesh. Save it in one file, without -part_split.");
}

MeshDraft read_gmsh(Scanner& scanner) {
  GmshStream stream(scanner);
  GmshDraft draft;
  // There may be several lists of nodes, and elements need them all.
  std::vector<std::string_view> element_sections;
  while (const auto section = stream.begin_section()) {
    if (*section == "Elements") element_sections.push_back(scanner.rest());
    if (read_section(*section, stream, draft)) {
      stream.end_section(*section);
    } else {
      stream.skip_section(*section);
    }
  }
  draft.sort_nodes(scanner);
  for (const std::string_view start : element_sections) {
    scanner.return_to(start);
    stream.is_version_2() ? read_elements_2(stream, draft) : read_elements_4(stream, draft);
    stream.end_section("Elements");
  }
  for (int dimension = 0; dimension <= 3; ++dimension) {
    for (auto& [number, group] : draft.physical_groups[dimension]) {
      group.number = number;
      draft.elements[dimension].groups.push_back(std::move(group));
    }
  }
  return std::move(static_cast<MeshDraft&>(draft));
}

}  // namespace fracwalk::detail
