#include <algorithm>
#include <array>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "formats/inputs.hpp"
#include "formats/meshes.hpp"
#include "fracwalk/formats/detail/mesh/twins.hpp"
#include "support/catch.hpp"

namespace fracwalk::testing {
namespace {

/// A Gmsh file whose nodes count from 1. Each element is its type, its tag count and its nodes.
std::string gmsh_text(const std::vector<Point>& points, const std::vector<std::string>& elements) {
  std::string text = concat("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n", points.size(), "\n");
  for (std::size_t k = 0; k < points.size(); ++k) {
    text += concat(k + 1, " ", points[k][0], " ", points[k][1], " ", points[k][2], "\n");
  }
  text += concat("$EndNodes\n$Elements\n", elements.size(), "\n");
  for (const std::string& element : elements) text += "1 " + element + "\n";
  return text + "$EndElements\n";
}

/// Over a base whose third corner is at (x, x).
std::vector<Point> column_to(double x) {
  return {{0, 0, 0}, {1, 0, 0}, {x, x, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {x, x, 1}, {0, 1, 1}};
}

const std::string one_hexahedron = "5 0 1 2 3 4 5 6 7 8";

}  // namespace

TEST_CASE("Mixed cells are split, and kept whole beside that") {
  const Mesh mesh = mesh_of(sample(GENERATE("gmsh/mixed_2.msh", "comsol/version_8.mphtxt")));
  CHECK(mesh.cell_count() == 6 + 2 + 3);
  CHECK_THAT(total_size(mesh), WithinRel(1 + 1.0 / 3 + 0.5, 1e-14));
  CHECK(mesh.whole_cells.shapes == std::vector{Shape::hexahedron, Shape::pyramid, Shape::prism});
  CHECK(mesh.whole_cells.corners ==
        std::vector<Ordinal>{0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 10, 1, 8, 5, 2, 9, 6});
  CHECK(mesh.facets == std::vector<Ordinal>{0, 1, 2, 0, 2, 3});
  CHECK(mesh.regions.at(0).members.size() == 8);
  CHECK(mesh.regions.at(1).members == std::vector<Ordinal>{8, 9, 10});
  CHECK(mesh.warnings.empty());
}

TEST_CASE("A named group stays when it is empty") {
  CHECK(listing(mesh_of(sample("gmsh/mixed_2.msh")).boundaries) == "1 floor: 2; 9 nowhere: 0; ");
}

TEST_CASE("Periodic pairs are read from every form of Gmsh file") {
  CHECK(mesh_of(sample("gmsh/mixed_2.msh")).periodic ==
        std::vector<std::array<Ordinal, 2>>{{3, 0}, {2, 1}});
  const Mesh mesh = mesh_of(sample(
      GENERATE("gmsh/periodic_4.msh", "gmsh/periodic_binary_4.msh", "gmsh/periodic_binary_2.msh")));
  std::set<std::array<Point, 2>> pairs;
  for (const auto& [a, b] : mesh.periodic) pairs.insert({mesh.points[a], mesh.points[b]});
  CHECK(pairs == std::set<std::array<Point, 2>>{{Point{1, 0, 0}, Point{0, 0, 0}},
                                                {Point{1, 1, 0}, Point{0, 1, 0}}});
}

TEST_CASE("A box is split around its long diagonal, however its nodes are numbered") {
  std::vector<Point> points = column_to(1);
  std::swap(points[0], points[1]);
  const Mesh mesh = mesh_of(gmsh_text(points, {"5 0 2 1 3 4 5 6 7 8"}));
  CHECK(std::count(mesh.cells.begin(), mesh.cells.end(), 1) == 6);
  CHECK(std::count(mesh.cells.begin(), mesh.cells.end(), 6) == 6);
}

TEST_CASE("Straight and concave corners are split without a fold") {
  const double x = GENERATE(0.5, 0.2);
  std::vector<Point> points = column_to(x);
  const int turns = GENERATE(0, 1, 2, 3);
  for (Point& point : points) {
    for (int k = 0; k < turns; ++k) point = {-point[1], point[0], point[2]};
  }
  const Mesh mesh =
      mesh_of(gmsh_text(points, {GENERATE(as<std::string>(), one_hexahedron, "3 0 1 2 3 4")}));
  CHECK_THAT(total_size(mesh), WithinRel(x, 1e-14));
  CHECK(mesh.warnings.empty());
}

TEST_CASE("A cell that repeats nodes is the cell that is left") {
  const Mesh prism = mesh_of(gmsh_text(column_to(1), {"5 0 1 2 3 3 5 6 7 7"}));
  CHECK(prism.cell_count() == 3);
  CHECK_THAT(total_size(prism), WithinRel(0.5, 1e-14));
  CHECK(mesh_of(gmsh_text(column_to(1), {"3 0 1 2 3 3"})).cell_count() == 1);
}

TEST_CASE("Cells with their corners out of order, or with no size, are refused") {
  const auto complaint_of = [](const std::string& element) {
    return refusal(gmsh_text(column_to(1), {element}), read_mesh);
  };
  CHECK_THAT(complaint_of("3 0 1 2 4 3"), Says("input:17: the cell with nodes 1 2 4 3 is twisted"));
  CHECK_THAT(complaint_of("5 0 1 2 4 3 5 6 8 7"), Says("order of its corners"));
  CHECK_THAT(complaint_of("3 0 1 2 2 1"), Says("nodes 1 2 2 1 has zero area"));
  CHECK_THAT(complaint_of("1 0 1 1"), Says("nodes 1 1 has zero length"));
  CHECK_THAT(complaint_of("34 0 1 2 3"), Says("elements of type 34"));
}

TEST_CASE("Tetrahedra that overlap in a warped cell get a warning") {
  std::mt19937 chance(1);
  int folded = 0;
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<Point> points = column_to(1);
    for (Point& point : points) {
      for (double& coordinate : point) coordinate += 0.7 * double(chance()) / 0x1p32;
    }
    const Mesh mesh = mesh_of(gmsh_text(points, {one_hexahedron}));
    bool has_inverted_piece = false;
    for (std::size_t first = 0; first < mesh.cells.size(); first += 4) {
      const auto at = [&](std::size_t k) { return mesh.points[mesh.cells[first + k]]; };
      has_inverted_piece |= dot(triangle_normal(at(0), at(1), at(2)), minus(at(3), at(0))) < 0;
    }
    REQUIRE(mesh.warnings.size() == (has_inverted_piece ? 1 : 0));
    folded += has_inverted_piece ? 1 : 0;
  }
  CHECK(folded > 0);
}

TEST_CASE("Lines are cells where there are no others, and points are their facets") {
  const std::vector<std::string> elements{"15 1 7 3", "1 1 4 1 2", "8 1 4 2 3 9"};
  const Mesh mesh = mesh_of(gmsh_text({{0, 0, 0}, {1, 1, 0}, {3, 3, 0}}, elements));
  CHECK(mesh.dimension == 1);
  CHECK(mesh.cells == std::vector<Ordinal>{0, 1, 1, 2});
  CHECK(mesh.facets == std::vector<Ordinal>{2});
  CHECK(listing(mesh.boundaries) == "7 : 1; ");
  CHECK(mesh.warnings.size() == 1);
  CHECK_THAT(mesh_of(gmsh_text(column_to(1), elements)).warnings.at(0), Says("are lines"));
}

TEST_CASE("Repeats are found among many simplices") {
  constexpr Ordinal count = 100'000;
  std::vector<Ordinal> corners;
  std::vector<Ordinal> expected;
  for (Ordinal k = 0; k < count; ++k) {
    corners.insert(corners.end(), {k, k + 1, k + 2});
    expected.push_back(k);
  }
  for (Ordinal k = 0; k < count; k += 7) {
    corners.insert(corners.end(), {k + 2, k, k + 1});
    expected.push_back(k);
  }
  CHECK(detail::first_twins(corners, 3) == expected);
}

TEST_CASE("Other programs' meshes are named, by their content or else their name") {
  CHECK_THAT(refusal("# vtk DataFile Version 4.2\n", read_mesh), Says("a legacy VTK file"));
  CHECK_THAT(refusal("$ A comment\nBEGIN BULK\n", read_mesh), Says("Nastran"));
  CHECK_THAT(refusal("*HEADING\n*Node\n", read_mesh), Says("Abaqus"));
  const ScratchFolder folder;
  CHECK_THROWS_WITH(read_mesh(folder.write("a.MED", "\x89HDF\r\n")), Says("a Salome MED mesh"));
  CHECK(read_mesh(folder.write("a.vtk", sample("gmsh/text_2.msh"))).cell_count() == 2);
}

}  // namespace fracwalk::testing
