#include "fracwalk/formats/mesh_file.hpp"

#include <string>
#include <utility>

#include "fracwalk/core/error.hpp"
#include "fracwalk/formats/detail/gmsh/gmsh.hpp"
#include "fracwalk/formats/detail/gmsh/gmsh_stream.hpp"
#include "fracwalk/formats/detail/mesh/comsol.hpp"
#include "fracwalk/formats/detail/mesh/mesh_cleanup.hpp"
#include "fracwalk/formats/detail/mesh/other_meshes.hpp"
#include "fracwalk/formats/detail/text/words.hpp"
#include "fracwalk/formats/text_file.hpp"

namespace fracwalk {
namespace {

/// Nastran's comments start with a $ as well, but no section's name follows it.
bool starts_as_gmsh(detail::Scanner& scanner) {
  if (scanner.at_end() || !detail::starts_with(scanner.rest(), "$")) return false;
  return scanner.rest().find("$MeshFormat") != std::string_view::npos ||
         detail::starts_with(scanner.rest(), "$NOD");
}

}  // namespace

Mesh read_mesh(const std::filesystem::path& file) {
  std::string content = read_file(file);
  const bool is_binary_gmsh = detail::is_binary_gmsh(content);
  if (!is_binary_gmsh) {
    const std::string start = content.substr(0, 2048);
    try {
      content = decode_text(std::move(content), file);
    } catch (const InputError&) {
      detail::refuse_other_mesh(file, start);  // which says more than "an HDF5 file"
      throw;
    }
  }

  detail::Scanner scanner(file, content, detail::comsol_comment);
  if (detail::is_comsol(scanner)) return detail::clean_up(detail::read_comsol(scanner), scanner);
  if (starts_as_gmsh(scanner)) {
    if (!is_binary_gmsh) refuse_zero_bytes(content, file);
    return detail::clean_up(detail::read_gmsh(scanner), scanner);
  }
  if (!content.empty()) detail::refuse_other_mesh(file, content);
  if (scanner.at_end()) throw InputError(file, 0, "is empty. Export the mesh again.");
  throw InputError(file, 0,
                   "is neither a Gmsh mesh, which starts with $MeshFormat, nor a COMSOL .mphtxt "
                   "file, which starts with '0 1'. If meshio reads it, convert it: "
                   "meshio convert -o gmsh22 FILE NEW.msh");
}

}  // namespace fracwalk
