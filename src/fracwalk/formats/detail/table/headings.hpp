// What the heading of a table's column says that it holds.
#pragma once

#include <string_view>

namespace fracwalk::detail {

enum class Holds { x, y, z, index, value, time, error, unknown };

/// Whatever its letter case, punctuation and unit: "Node ID", "X (mm)", "x_m", "Points:0".
Holds meaning_of(std::string_view heading);

}  // namespace fracwalk::detail
