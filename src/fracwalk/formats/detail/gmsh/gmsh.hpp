#pragma once

#include "fracwalk/formats/detail/mesh/mesh_draft.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"

namespace fracwalk::detail {

/// Reads format 2.2 or 4.1, text or binary. The groups are the physical groups.
MeshDraft read_gmsh(Scanner& scanner);

}  // namespace fracwalk::detail
