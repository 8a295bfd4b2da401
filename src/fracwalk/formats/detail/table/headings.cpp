#include "fracwalk/formats/detail/table/headings.hpp"

#include <algorithm>
#include <initializer_list>
#include <string>

#include "fracwalk/formats/detail/text/words.hpp"

namespace fracwalk::detail {

Holds meaning_of(std::string_view heading) {
  std::string name = lower_case(heading.substr(0, heading.find_first_of("([/")));
  name.erase(std::remove_if(name.begin(), name.end(), [](char c) { return contains(" _-.:#", c); }),
             name.end());
  const auto is_made_of = [&](std::initializer_list<std::string_view> starts,
                              std::initializer_list<std::string_view> ends) {
    return std::any_of(starts.begin(), starts.end(), [&](std::string_view start) {
      return starts_with(name, start) &&
             std::count(ends.begin(), ends.end(), name.substr(start.size())) > 0;
    });
  };
  if (name == "value") return Holds::value;
  if (name == "time") return Holds::time;
  if (name == "stderror") return Holds::error;
  for (int axis = 0; axis < 3; ++axis) {
    const std::string_view letter = std::string_view("xyz").substr(axis, 1);
    const std::string_view digit = std::string_view("012").substr(axis, 1);
    if (is_made_of({letter}, {"", "coord", "coordinate", "pos", "position", "location", "m", "km",
                              "cm", "mm", "um", "nm"}) ||
        is_made_of({"coord", "coordinate", "pos", "position", "point", "points"}, {letter}) ||
        is_made_of({"points", "coords", "coordinates"}, {digit})) {
      return Holds(axis);
    }
  }
  const bool is_index =
      is_made_of({"", "node", "vertex", "point", "dof", "row"},
                 {"id", "ids", "index", "idx", "tag", "number", "num", "no", "nr", "label"}) ||
      is_made_of({"node", "nodes", "vertex", "point", "dof", "row", "entry", "indices"}, {""});
  return is_index ? Holds::index : Holds::unknown;
}

}  // namespace fracwalk::detail
