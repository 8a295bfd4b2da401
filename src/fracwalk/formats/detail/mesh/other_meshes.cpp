#include "fracwalk/formats/detail/mesh/other_meshes.hpp"

#include <string>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/text/words.hpp"

namespace fracwalk::detail {
namespace {

struct OtherMesh {
  const char* name;
  const char* remedy;
  std::string_view extensions;  ///< Each followed by a blank.
  std::string_view mark = {};   ///< In lower case. One of the first lines starts with it.
};

constexpr const char* by_meshio = "Convert it: meshio convert -o gmsh22 FILE NEW.msh";
constexpr const char* by_meshio_as_ansys =
    "meshio writes this for a .msh name unless told otherwise. Convert it: "
    "meshio convert -o gmsh22 FILE NEW.msh";
constexpr const char* by_export =
    "Export it from its own program as Abaqus input or as VTK, and convert that: "
    "meshio convert -o gmsh22 FILE NEW.msh";
constexpr const char* as_grid =
    "Save it as an unstructured grid, .vtu, and convert that: "
    "meshio convert -o gmsh22 FILE NEW.msh";
constexpr const char* by_gmsh = "Convert it: gmsh FILE -save -format msh41 -o NEW.msh";
constexpr const char* by_meshing = "Mesh it: gmsh -3 FILE -o NEW.msh";

constexpr OtherMesh other_meshes[] = {
    {"an ANSYS Fluent mesh, not a Gmsh one", by_meshio_as_ansys, "", "(1 \"meshio"},
    {"an ANSYS Fluent mesh, not a Gmsh one", by_export, ".cas ", "(10 (0 "},
    {"a VTK file of polygonal data", as_grid, "", "dataset polydata"},
    {"a VTK file of polygonal data", as_grid, ".vtp ", "<polydata"},
    {"a legacy VTK file", "Convert it: meshio convert -i vtk -o gmsh22 FILE NEW.msh", ".vtk ",
     "# vtk datafile"},
    {"a VTK XML file", "Convert it: meshio convert -i vtu -o gmsh22 FILE NEW.msh", ".vtu ",
     "<vtkfile"},
    {"an MFEM mesh", by_export, "", "mfem mesh"},
    {"an LS-DYNA keyword file", by_export, ".key .k ", "*keyword"},
    {"an XDMF file", by_meshio, ".xdmf .xmf ", "<xdmf"},
    {"a DOLFIN XML mesh", by_meshio, "", "<dolfin"},
    {"an Abaqus input file", by_meshio, ".inp ", "*node"},
    {"a Nastran input file", by_meshio, ".fem ", "begin bulk"},
    {"a Nastran bulk data file", by_gmsh, ".bdf .nas "},
    {"a Medit mesh", by_meshio, ".meshb ", "meshversionformatted"},
    {"an SU2 mesh", by_meshio, ".su2 ", "ndime="},
    {"a Netgen mesh", by_meshio, ".vol ", "mesh3d"},
    {"a TetGen or Triangle mesh", "Convert TetGen's: meshio convert -o gmsh22 FILE NEW.msh",
     ".node .ele "},
    {"an Exodus mesh", by_meshio, ".e .exo .ex2 "},
    {"a Salome MED mesh", by_meshio, ".med "},
    {"a CGNS mesh", by_export, ".cgns "},
    {"an I-DEAS universal file", by_gmsh, ".unv "},
    {"an STL surface", by_gmsh, ".stl ", "facet normal"},
    {"a PLY surface", by_meshio, ".ply "},
    {"a Wavefront OBJ surface", by_meshio, ".obj "},
    {"an OFF surface", by_meshio, ".off "},
    {"a binary COMSOL file", "Export the mesh from COMSOL as text, .mphtxt.", ".mphbin .mph "},
    {"a Gmsh geometry, not a mesh", by_meshing, ".geo .geo_unrolled "},
    {"a STEP geometry, not a mesh", by_meshing, ".step .stp ", "iso-10303-21"},
    {"an IGES geometry, not a mesh", "Export it as STEP, and mesh that with Gmsh.", ".iges .igs "},
    {"an OpenCASCADE geometry, not a mesh", by_meshing, ".brep ", "cascade topology"}};

bool has_line_that_starts(std::string_view text, std::string_view mark) {
  while (!text.empty() && !mark.empty()) {
    take_while(text, is_blank);
    if (starts_with(take_while(text, [](char c) { return c != '\n'; }), mark)) return true;
  }
  return false;
}

}  // namespace

void refuse_other_mesh(const std::filesystem::path& file, std::string_view bytes) {
  const std::string start = lower_case(bytes.substr(0, 2048));
  const std::string extension = lower_case(file.extension().string());
  const auto refuse = [&](const OtherMesh& format) {
    throw InputError(file, 0, concat("is ", format.name, ". ", format.remedy));
  };
  for (const OtherMesh& format : other_meshes) {
    if (has_line_that_starts(start, format.mark)) refuse(format);
  }
  if (extension.empty()) return;
  for (const OtherMesh& format : other_meshes) {
    if (format.extensions.find(extension + " ") != std::string_view::npos) refuse(format);
  }
}

}  // namespace fracwalk::detail
