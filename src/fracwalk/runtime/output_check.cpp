#include "fracwalk/runtime/output_check.hpp"

#include <map>

#include "fracwalk/core/error.hpp"
#include "fracwalk/core/text.hpp"
#include "fracwalk/formats/output_file.hpp"

namespace fracwalk {
namespace {

namespace fs = std::filesystem;

/// The same for every spelling of a file's name. Empty for one such as /dev/null, which any number
/// of outputs may share.
fs::path identity_of(const fs::path& file) {
  std::error_code unknown;
  if (file.empty() || fs::is_other(file, unknown)) return {};
  return fs::weakly_canonical(fs::absolute(file, unknown), unknown);
}

void check_writable(const NamedFile& output) {
  try {
    require_writable(output.path);
  } catch (const InputError& error) {
    throw SettingError(output.key, concat("is unusable. ", error.what()));
  }
}

}  // namespace

void check_files(const std::vector<NamedFile>& inputs, const std::vector<NamedFile>& outputs) {
  std::map<fs::path, std::string> owner_of;
  for (const NamedFile& input : inputs) owner_of[identity_of(input.path)] = input.key;
  for (const NamedFile& output : outputs) {
    if (output.path.empty()) continue;
    const auto [owner, is_free] = owner_of.emplace(identity_of(output.path), output.key);
    if (!is_free && !owner->first.empty()) {
      throw SettingError(output.key,
                         concat("would overwrite ", output.path.string(), ", which is also ",
                                owner->second, ". Give it another name."));
    }
    check_writable(output);
  }
}

}  // namespace fracwalk
