#include <fstream>

#include "mini/job.hpp"

namespace fracwalk::mini {

void read_matrix(const std::string& file, double scale, Job& job) {
  std::ifstream stream(file);
  std::string line;
  Index number = 1;
  const auto require = [&](bool holds, const std::string& need) {
    if (holds) return;
    throw std::runtime_error(concat(file, ":", number, ": fracwalk-mini needs ", need,
                                    ". Mend the file, or run fracwalk, which reads more."));
  };
  // Of the next line that is no comment, nor blank. False unless it holds just these.
  const auto read = [&](auto&... fields) {
    const auto is_blank = [&] { return line.find_first_not_of(" \t\r") == std::string::npos; };
    while (++number, std::getline(stream, line) && (line[0] == '%' || is_blank())) continue;
    std::istringstream words(stream ? line : "");
    return (words >> ... >> fields) && (words >> std::ws).eof();
  };
  require(bool(std::getline(stream, line)), "a file that can be read");
  const bool mirrors = line.rfind("%%MatrixMarket matrix coordinate real symmetric", 0) == 0;
  require(mirrors || line.rfind("%%MatrixMarket matrix coordinate real general", 0) == 0,
          "'%%MatrixMarket matrix coordinate real', and then 'general' or 'symmetric'");
  Ordinal size = 0;
  Ordinal row = 0;
  Ordinal column = 0;
  Index count = 0;
  require(read(size, column, count) && size > 0 && column == size && count >= size,
          "the rows, as many columns, and the count of entries, with one on each row's diagonal");
  std::map<std::pair<Ordinal, Ordinal>, double> entries;
  for (double value = 0; count > 0; --count) {
    require(read(row, column, value) && std::min(row, column) > 0 &&
                std::max(row, column) <= size && !(mirrors && column > row),
            "a row, a column and a value, within the stored part of the matrix");
    if (value != 0) entries[{row - 1, column - 1}] += scale * value;
    if (value != 0 && mirrors && row != column) entries[{column - 1, row - 1}] += scale * value;
  }
  require(!read(row) && !stream, "the file to end after its count of entries");

  std::vector<Offset> start(size + 1);
  std::vector<Ordinal> columns;
  std::vector<double> values;
  Ordinal rates = 0;
  for (const auto& [at, value] : entries) {
    const auto mirror = entries.find({at.second, at.first});
    job.is_symmetric &= mirror != entries.end() && mirror->second == value;
    rates += at.first == at.second && value < 0 ? 1 : 0;
    columns.push_back(at.second);
    values.push_back(value);
    start[at.first + 1] = values.size();
  }
  require(rates == size, "a negative diagonal. problem.scale: -1 turns a positive one");
  job.a = Matrix("matrix", size, size, values.size(), to_device("values", values),
                 to_device("rows", start), to_device("columns", columns));
}

}  // namespace fracwalk::mini
