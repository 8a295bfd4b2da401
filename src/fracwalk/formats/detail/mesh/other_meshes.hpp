// The mesh formats that fracwalk does not read, each with a way to convert it.
#pragma once

#include <filesystem>
#include <string_view>

namespace fracwalk::detail {

/// Throws an InputError if the file's first bytes, or else its name, show another program's format.
void refuse_other_mesh(const std::filesystem::path& file, std::string_view bytes);

}  // namespace fracwalk::detail
