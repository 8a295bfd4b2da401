#include "fracwalk/formats/detail/mesh/comsol.hpp"

#include <algorithm>
#include <utility>

#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/detail/text/unicode.hpp"
#include "fracwalk/formats/detail/text/words.hpp"

namespace fracwalk::detail {
namespace {

constexpr std::pair<std::string_view, ElementType> comsol_types[] = {
    {"vtx", {Shape::vertex, 1}},          {"edg", {Shape::segment, 2}},
    {"edg2", {Shape::segment, 3}},        {"tri", {Shape::triangle, 3}},
    {"tri2", {Shape::triangle, 6}},       {"quad", {Shape::quadrilateral, 4}},
    {"quad2", {Shape::quadrilateral, 9}}, {"tet", {Shape::tetrahedron, 4}},
    {"tet2", {Shape::tetrahedron, 10}},   {"pyr", {Shape::pyramid, 5}},
    {"pyr2", {Shape::pyramid, 14}},       {"prism", {Shape::prism, 6}},
    {"prism2", {Shape::prism, 18}},       {"hex", {Shape::hexahedron, 8}},
    {"hex2", {Shape::hexahedron, 27}}};

/// What the element blocks of a Mesh depend on.
struct MeshHeader {
  bool has_parameters;  ///< And up/down pairs.
  int space_dimension;
  std::int64_t lowest_node;
};

std::size_t read_count(Scanner& scanner, std::string_view what) {
  return scanner.checked_count(scanner.integer(what), what);
}

/// A node or an entity. The bound leaves room to renumber it.
std::int64_t read_label(Scanner& scanner, std::string_view what) {
  const std::int64_t label = scanner.integer(what);
  if (label == std::int32_t(label)) return label;
  scanner.fail(concat("gives ", label, " as ", what, ", which is out of range."));
}

/// What the current line holds before its comment.
std::string_view rest_of_line(std::string_view text) {
  return take_while(text, [](char c) { return c != '\n' && c != comsol_comment; });
}

/// A length and that many characters. Some writers count the bytes instead, and may pad with zeros.
std::string_view read_string(Scanner& scanner, std::string_view what) {
  const std::size_t length = scanner.checked_count(scanner.integer("a string's length"), what, 1);
  if (length == 0) return {};
  scanner.bytes(1, what);
  std::string_view after = scanner.rest();
  for (std::size_t left = length; left > 0 && !after.empty(); --left) take_character(after);
  const std::size_t size = scanner.rest().size() - after.size();
  const auto unpadded = [](std::string_view text) { return text.substr(0, text.find('\0')); };
  const bool counts_bytes =
      size > length && trimmed(unpadded(rest_of_line(scanner.rest().substr(length)))).empty();
  const std::string_view text = scanner.bytes(counts_bytes ? length : size, what);
  scanner.bytes(std::min(scanner.rest().find_first_not_of('\0'), scanner.rest().size()), what);
  return unpadded(text);
}

ElementType read_element_type(Scanner& scanner) {
  const std::string_view name = read_string(scanner, "an element type");
  for (const auto& [known, type] : comsol_types) {
    if (name != known) continue;
    if (scanner.integer("the number of nodes per element") == type.nodes) return type;
    scanner.fail(concat("must give ", type.nodes, " as the number of nodes in a ", name, "."));
  }
  refuse_element_type(in_quotes(name), scanner);
}

/// COMSOL lists a four-sided base or top row by row, not around it.
void go_around_faces(Shape shape, std::vector<std::int64_t>& tags) {
  if (is_simplex(shape) || shape == Shape::prism) return;
  std::swap(tags[2], tags[3]);
  if (shape == Shape::hexahedron) std::swap(tags[6], tags[7]);
}

/// Some releases count a node's two or three surface parameters as one value, which only the
/// length of a row shows.
void skip_parameters(Scanner& scanner) {
  std::size_t width = read_count(scanner, "the number of parameter values per element");
  const std::size_t rows = read_count(scanner, "the number of parameter rows");
  if (rows == 0 || width == 0 || scanner.at_end()) return;
  std::size_t words = 0;
  for (auto row = rest_of_line(scanner.rest()); !take_word(row).empty();) ++words;
  if (words == 2 * width || words == 3 * width) width = words;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t k = 0; k < width; ++k) scanner.word("a parameter");
  }
}

void skip_numbers(Scanner& scanner, const char* plural, std::size_t each) {
  const std::size_t count = read_count(scanner, concat("the number of ", plural));
  const std::string what = concat("one of the ", plural);
  for (std::size_t k = 0; k < each * count; ++k) scanner.integer(what);
}

/// What version 8 says of the entities, which the elements' own numbers make needless.
void skip_geometric_model(Scanner& scanner, int space_dimension) {
  if (scanner.integer("whether a geometric model follows") == 0) return;
  skip_numbers(scanner, "counts of entities", 1);
  if (scanner.integer("whether voids are labelled") != 0) scanner.integer("the number of voids");
  skip_numbers(scanner, "up/down pairs", 2);
  if (space_dimension == 3) skip_numbers(scanner, "isolated edges", 2);
  if (space_dimension >= 2) skip_numbers(scanner, "isolated vertices", 2);
}

void read_entities(Scanner& scanner, std::size_t count, DraftElements& elements) {
  const std::size_t listed = read_count(scanner, "the number of entity indices");
  if (listed != 0 && listed != count) {
    scanner.fail(concat("gives ", listed, " entity indices for ", count,
                        " elements. Export the mesh again."));
  }
  for (std::size_t k = elements.places.size() - listed; k < elements.places.size(); ++k) {
    elements.add_to_entity(read_label(scanner, "an entity index"), k, k + 1);
  }
}

void read_element_block(Scanner& scanner, const MeshHeader& header, MeshDraft& draft) {
  const ElementType type = read_element_type(scanner);
  const std::size_t count = read_count(scanner, "the number of elements");
  std::vector<std::int64_t> tags(type.nodes);
  for (std::size_t element = 0; element < count; ++element) {
    for (std::int64_t& tag : tags) tag = read_label(scanner, "a node") - header.lowest_node + 1;
    go_around_faces(type.shape, tags);
    draft.add_element(type.shape, tags, scanner);
  }
  if (header.has_parameters) skip_parameters(scanner);
  read_entities(scanner, count, draft.elements[dimension_of(type.shape)]);
  if (header.has_parameters) skip_numbers(scanner, "up/down pairs", 2);
}

void read_nodes(Scanner& scanner, std::size_t count, int space_dimension, MeshDraft& draft) {
  for (std::size_t tag = 1; tag <= count; ++tag) {
    Point point{};
    for (int axis = 0; axis < space_dimension; ++axis) point[axis] = scanner.real("a coordinate");
    draft.add_node(std::int64_t(tag), point, scanner.place(), scanner);
  }
  draft.sort_nodes(scanner);
}

/// The file counts domains from 1 and all else from 0. COMSOL shows them all from 1.
void add_entity_groups(int space_dimension, MeshDraft& draft) {
  for (int dimension = 0; dimension <= 3; ++dimension) {
    DraftElements& elements = draft.elements[dimension];
    for (const auto& [entity, members] : elements.of_entity) {
      const std::int64_t shown = dimension < space_dimension ? entity + 1 : entity;
      if (shown > 0) elements.groups.push_back({shown, "", {entity}});
    }
  }
}

void read_mesh_object(Scanner& scanner, MeshDraft& draft) {
  const std::int64_t version = scanner.integer("the Mesh version");
  if (version != 1 && version != 2 && version != 4 && version != 8) {
    scanner.fail(concat("has a Mesh of version ", version, ", but only 1, 2, 4 and 8 are ",
                        "supported. COMSOL 5.5 to 6.2 write version 4, and 6.4 writes 8."));
  }
  MeshHeader header{};
  header.has_parameters = version <= 2;
  header.space_dimension = checked_dimension(scanner.integer("the space dimension"), scanner);
  if (header.space_dimension == 0) return;  // an empty mesh has no more fields
  if (!draft.tags.empty()) scanner.fail("has a second Mesh. Form a union, and export one mesh.");
  if (version == 8) skip_geometric_model(scanner, header.space_dimension);
  const std::size_t node_count = read_count(scanner, "the number of nodes");
  if (version < 8) header.lowest_node = read_label(scanner, "the lowest node index");
  read_nodes(scanner, node_count, header.space_dimension, draft);
  for (std::size_t left = read_count(scanner, "the number of element types"); left > 0; --left) {
    read_element_block(scanner, header, draft);
  }
  add_entity_groups(header.space_dimension, draft);
}

void read_selection_object(Scanner& scanner, MeshDraft& draft) {
  if (const std::int64_t version = scanner.integer("the Selection version"); version != 0) {
    scanner.fail(concat("has a Selection of version ", version, ", but only 0 is supported. ",
                        "Export the mesh without selections."));
  }
  DraftGroup group;
  group.name = to_utf8(std::string(read_string(scanner, "a Selection's label")));
  read_string(scanner, "a mesh tag");
  const int dimension = checked_dimension(scanner.integer("a dimension"), scanner);
  for (std::size_t left = read_count(scanner, "the number of entities"); left > 0; --left) {
    group.entities.push_back(scanner.integer("an entity index"));
  }
  draft.elements[dimension].groups.push_back(std::move(group));
}

void read_object(Scanner& scanner, MeshDraft& draft) {
  for (const int expected : {0, 0, 1}) {
    if (scanner.integer("the '0 0 1' that starts an object") == expected) continue;
    scanner.fail("should have the '0 0 1' that starts an object here. Check the counts above it.");
  }
  const std::string_view type = read_string(scanner, "a class name");
  if (type == "Mesh") return read_mesh_object(scanner, draft);
  if (type == "Selection") return read_selection_object(scanner, draft);
  scanner.fail(concat("has an object of class ", in_quotes(type), ", but only Mesh and Selection ",
                      "are supported. Export the mesh, not the geometry."));
}

/// Returns how many there are.
std::size_t skip_strings(Scanner& scanner, const char* plural) {
  const std::size_t count = read_count(scanner, concat("the number of ", plural));
  for (std::size_t k = 0; k < count; ++k) read_string(scanner, "a name");
  return count;
}

}  // namespace

bool is_comsol(Scanner scanner) {
  const auto next_is = [&](std::string_view word) {
    return !scanner.at_end() && scanner.word("the file's version") == word;
  };
  return next_is("0") && next_is("1");
}

MeshDraft read_comsol(Scanner& scanner) {
  scanner.integer("the major version");
  scanner.integer("the minor version");
  skip_strings(scanner, "tags");
  MeshDraft draft;
  for (std::size_t left = skip_strings(scanner, "types"); left > 0; --left) {
    read_object(scanner, draft);
  }
  if (!scanner.at_end()) {
    scanner.fail(concat("has ", in_quotes(scanner.word("more")),
                        " after its last object. A count is wrong: export the mesh again."));
  }
  return draft;
}

}  // namespace fracwalk::detail
