// A quantity that was measured at some times, as a spreadsheet saves it.
#pragma once

#include <filesystem>
#include <vector>

namespace fracwalk {

struct TimeTable {
  std::vector<double> times;  ///< Ascending. One may stand twice, for a jump.
  std::vector<double> values;
};

/// Takes the columns headed time and value, or the only two that there are. Throws an InputError
/// that names the line.
TimeTable read_time_table(const std::filesystem::path& file);

}  // namespace fracwalk
