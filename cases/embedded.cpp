#include "cases/embedded.hpp"

#include <algorithm>
#include <map>

namespace radverify {
namespace {

const std::map<std::string_view, std::string_view>& embedded_cases() {
  static const std::map<std::string_view, std::string_view> files{
#include "cases.inc"
  };
  return files;
}

}  // namespace

std::optional<std::string_view> embedded_text(std::string_view path) {
  const auto found = embedded_cases().find(path);
  if (found == embedded_cases().end()) return std::nullopt;
  return found->second;
}

std::vector<std::string> embedded_names(std::string_view folder) {
  std::vector<std::string> names;
  for (const auto& [path, text] : embedded_cases()) {
    if (!path.starts_with(folder) || path.find('/', folder.size()) != std::string::npos) continue;
    names.emplace_back(path.substr(folder.size(), path.rfind('.') - folder.size()));
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace radverify
