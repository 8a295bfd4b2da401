// The deck's `parameters`: numbers that its other keys may call by name.
#pragma once

#include <string>
#include <vector>

namespace fracwalk {

class Key;

struct Parameter {
  std::string name;
  double value = 0;
  std::vector<std::string> used_by = {};  ///< Keys, such as "source[2].in_time".
};

std::vector<Parameter> read_parameters(const Key& section);

/// A parameter that nothing uses is most often misspelt, and a change to it would do nothing.
void require_use(const std::vector<Parameter>& parameters, const Key& section);

}  // namespace fracwalk
