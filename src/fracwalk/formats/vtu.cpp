#include "fracwalk/formats/vtu.hpp"

#include <cstdint>
#include <numeric>
#include <string_view>
#include <utility>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/mesh/solids.hpp"
#include "fracwalk/formats/output_file.hpp"

namespace fracwalk {
namespace {

std::int64_t vtk_type(Shape shape) { return std::array{1, 3, 5, 9, 10, 14, 13, 12}[int(shape)]; }

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool is_special = std::string_view("&<>\"'\t\n\r").find(c) != std::string_view::npos;
    escaped += is_special ? concat("&#", int(c), ";") : std::string(1, c);
  }
  return escaped;
}

void begin_file(OutputFile& output, std::string_view type) {
  output << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"" << type
         << "\" version=\"1.0\">\n<" << type << ">\n";
}

void end_file(OutputFile& output, std::string_view type) {
  output << "</" << type << ">\n</VTKFile>\n";
  output.commit();
}

/// Writes `item(0)` to `item(count - 1)`, `width` to a line.
template <class Item>
void write_array(OutputFile& output, std::string_view attributes, std::size_t count,
                 std::size_t width, const Item& item) {
  output << "<DataArray " << attributes << " format=\"ascii\">\n";
  for (std::size_t k = 0; k < count; ++k) output << item(k) << ((k + 1) % width == 0 ? "\n" : " ");
  output << "</DataArray>\n";
}

/// ParaView takes a data set's time from an array of this name.
void write_time(OutputFile& output, double time) {
  output << "<FieldData>\n";
  write_array(output, R"(type="Float64" Name="TimeValue" NumberOfTuples="1")", 1, 1,
              [&](std::size_t) { return time; });
  output << "</FieldData>\n";
}

void write_point_data(OutputFile& output, const Solution& solution, std::size_t time) {
  output << "<PointData Scalars=\"value\">\n";
  write_array(output, R"(type="Float64" Name="value")", solution.entries(), 1,
              [&](std::size_t k) { return solution.values_at(time)[k]; });
  write_array(output, R"(type="Float64" Name="std_error")", solution.entries(), 1,
              [&](std::size_t k) { return solution.std_errors_at(time)[k]; });
  write_array(output, R"(type="Int64" Name="index")", solution.entries(), 1,
              [&](std::size_t k) { return solution.indices[k]; });
  output << "</PointData>\n";
}

void write_points(OutputFile& output, const Solution& solution, const Mesh* mesh) {
  const std::vector<Point>& points = mesh != nullptr ? mesh->points : solution.points;
  output << "<Points>\n";
  write_array(output, R"(type="Float64" Name="Points" NumberOfComponents="3")",
              3 * solution.entries(), 3, [&](std::size_t k) {
                if (!points.empty()) return points[k / 3][k % 3];
                return k % 3 == 0 ? double(solution.indices[k / 3]) : 0;
              });
  output << "</Points>\n";
}

/// VTK sums negative volumes unless a solid's base turns anticlockwise as seen from its top, or a
/// prism's as seen from below.
void orient_for_vtk(Shape solid, const std::vector<Point>& points, Ordinal* nodes) {
  const bool is_mirrored = detail::signed_volume(solid, nodes, points) < 0;
  if (is_mirrored == (solid == Shape::prism)) return;
  const int base = solid == Shape::tetrahedron || solid == Shape::prism ? 3 : 4;
  for (int layer = 0; layer + base <= corner_count(solid); layer += base) {
    std::swap(nodes[layer], nodes[layer + base - 2]);
  }
}

Elements cells_to_show(const Solution& solution, const Mesh* mesh) {
  Elements cells;
  if (mesh == nullptr) {
    cells.shapes.assign(solution.entries(), Shape::vertex);
    cells.corners.resize(solution.entries());
    std::iota(cells.corners.begin(), cells.corners.end(), 0);
    return cells;
  }
  cells = mesh->whole_cells;
  if (cells.shapes.empty()) {
    cells = {std::vector(mesh->cell_count(), simplex_of(mesh->dimension)), mesh->cells};
  }
  if (mesh->dimension < 3) return cells;
  Ordinal* nodes = cells.corners.data();
  for (const Shape shape : cells.shapes) {
    orient_for_vtk(shape, mesh->points, nodes);
    nodes += corner_count(shape);
  }
  return cells;
}

void write_cells(OutputFile& output, const Elements& cells) {
  output << "<Cells>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"ascii\">\n";
  cells.for_each([&](std::size_t, Shape shape, const Ordinal* nodes) {
    const int count = corner_count(shape);
    for (int k = 0; k < count; ++k)
      output << std::int64_t(nodes[k]) << (k + 1 < count ? " " : "\n");
  });
  output << "</DataArray>\n";
  std::int64_t end = 0;
  write_array(output, R"(type="Int64" Name="offsets")", cells.shapes.size(), 1,
              [&](std::size_t k) { return end += corner_count(cells.shapes[k]); });
  write_array(output, R"(type="UInt8" Name="types")", cells.shapes.size(), 1,
              [&](std::size_t k) { return vtk_type(cells.shapes[k]); });
  output << "</Cells>\n";
}

}  // namespace

void write_vtu(const std::filesystem::path& file, const Solution& solution, std::size_t time,
               const Mesh* mesh) {
  const Elements cells = cells_to_show(solution, mesh);
  OutputFile output(file);
  begin_file(output, "UnstructuredGrid");
  write_time(output, solution.times[time]);
  output << concat("<Piece NumberOfPoints=\"", solution.entries(), "\" NumberOfCells=\"",
                   cells.shapes.size(), "\">\n");
  write_point_data(output, solution, time);
  write_points(output, solution, mesh);
  write_cells(output, cells);
  output << "</Piece>\n";
  end_file(output, "UnstructuredGrid");
}

void write_pvd(const std::filesystem::path& file, const std::vector<SeriesStep>& steps) {
  OutputFile output(file);
  begin_file(output, "Collection");
  for (const SeriesStep& step : steps) {
    output << "<DataSet timestep=\"" << step.time << "\" file=\"" << xml_escaped(step.file)
           << "\"/>\n";
  }
  end_file(output, "Collection");
}

}  // namespace fracwalk
