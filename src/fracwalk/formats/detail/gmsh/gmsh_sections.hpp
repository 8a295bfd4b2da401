// The sections of a Gmsh file that differ between versions. Each reader starts after the section's
// name and stops before its end.
#pragma once

#include <array>
#include <cstdint>
#include <map>

#include "fracwalk/formats/detail/gmsh/gmsh_stream.hpp"
#include "fracwalk/formats/detail/mesh/mesh_draft.hpp"

namespace fracwalk::detail {

/// A Gmsh file, as far as it has been read.
struct GmshDraft : MeshDraft {
  std::array<std::map<std::int64_t, DraftGroup>, 4> physical_groups;  ///< By dimension and number.

  /// Ignores the sign of `number`, which gives only an orientation, and the number 0.
  void add_to_physical_group(int dimension, std::int64_t number, std::int64_t entity,
                             const Scanner& scanner);
};

/// Knows every ordinary cell, complete or not, at every order that Gmsh has.
ElementType gmsh_element_type(std::int64_t number, const Scanner& scanner);

[[noreturn]] void refuse_part_of_mesh(const Scanner& scanner);

void read_nodes_2(GmshStream& stream, bool is_parametric, GmshDraft& draft);
void read_elements_2(GmshStream& stream, GmshDraft& draft);
void read_periodic_2(GmshStream& stream, GmshDraft& draft);

void read_entities_4(GmshStream& stream, bool is_partitioned, GmshDraft& draft);
void read_nodes_4(GmshStream& stream, GmshDraft& draft);
void read_elements_4(GmshStream& stream, GmshDraft& draft);
void read_periodic_4(GmshStream& stream, GmshDraft& draft);

}  // namespace fracwalk::detail
