#pragma once

#include "fracwalk/formats/detail/mesh/mesh_draft.hpp"
#include "fracwalk/formats/detail/text/scanner.hpp"

namespace fracwalk::detail {

inline constexpr char comsol_comment = '#';

/// Whether the text starts as a .mphtxt file does.
bool is_comsol(Scanner scanner);

/// Reads a .mphtxt file with one Mesh of version 1, 2, 4 or 8. The groups are its entities,
/// numbered as COMSOL shows them, and then its Selections.
MeshDraft read_comsol(Scanner& scanner);

}  // namespace fracwalk::detail
