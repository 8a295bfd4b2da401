#pragma once

#include <optional>
#include <string>

#include "fracwalk/formats/mesh.hpp"

namespace fracwalk {

/// Warns of parts that touch but share no node, so that nothing passes between them.
std::optional<std::string> loose_parts_warning(const Mesh& mesh);

}  // namespace fracwalk
