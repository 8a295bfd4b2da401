// Making sure, before any work, that outputs can be written and will destroy nothing.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fracwalk {

struct NamedFile {
  std::string key;
  std::filesystem::path path;  ///< May be empty.
};

/// Throws a SettingError on an output that cannot be written, or that would replace an input or
/// another output.
void check_files(const std::vector<NamedFile>& inputs, const std::vector<NamedFile>& outputs);

}  // namespace fracwalk
