// YAML reads some ordinary text as nobody means it. The parser does not tell, so these look at the
// text as it was written.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "fracwalk/app/deck/setting.hpp"

namespace fracwalk {

enum class Role { key, item, value };

/// Throws where `scalar`, which was read at `place` in `text`, cannot be what was meant. Otherwise
/// notes in it what may have been meant differently.
void check_as_written(Setting& scalar, Role role, std::string_view text, std::size_t place);

/// For text that is not YAML. `fault` is where the parser gave up, and `complaint` is its reason.
InputError explain_yaml_error(std::string_view text, const Origin& fault,
                              const std::string& complaint);

}  // namespace fracwalk
