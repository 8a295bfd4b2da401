#pragma once

#include "fracwalk/formats/detail/mesh/mesh_draft.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"
#include "fracwalk/formats/mesh.hpp"

namespace fracwalk::detail {

/// Takes the elements of the highest dimension as cells, and those of the next as facets, and
/// splits them into simplices. Merges repeated ones, and drops unused nodes and empty groups with
/// no name.
Mesh clean_up(MeshDraft draft, const Scanner& scanner);

}  // namespace fracwalk::detail
