#include "formats/features/uvl_imports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "formats/bytes/text_file.hpp"
#include "formats/printable.hpp"

namespace quadrat::internal {

UvlImports::UvlImports(const UvlModel& main, const std::string& path) : is_in_file_(!path.empty()) {
  parts_.emplace("", UvlPart{&main, ("." / std::filesystem::path(path)).parent_path()});
}

const UvlPart* UvlImports::part_rooted_at(const UvlModel::Feature& feature,
                                          const UvlPart& importer) {
  const UvlModel::Import* import = nullptr;
  for (const UvlModel::Import& each : importer.model->imports) {
    const bool is_longer = import == nullptr || each.alias.size() > import->alias.size();
    if (is_longer && feature.name.starts_with(each.alias + '.')) import = &each;
  }
  if (import == nullptr) return nullptr;

  const Messages& messages = importer.model->messages;
  const std::string prefix = importer.prefix + import->alias + '.';
  if (!parts_.contains(prefix)) {
    const std::filesystem::path path = path_of(*import, importer);
    if (!models_.contains(path)) models_.emplace(path, parse_uvl(*decoded(open_file(path))));
    parts_.emplace(prefix, UvlPart{&models_.at(path), path.parent_path(), prefix, &importer});
  }
  const UvlPart& part = parts_.at(prefix);
  if (part.importer != &importer)
    messages.fail_at(import->line, fmt::format("two imports are named {}", quote_name(prefix)));
  for (const UvlPart* above = &importer; above != nullptr; above = above->importer) {
    if (above->model == part.model)
      messages.fail_at(import->line, fmt::format("{} imports itself", quote_name(import->path)));
  }
  const std::string root = import->alias + '.' + part.model->features.front().name;
  if (root == feature.name) return &part;
  messages.fail_at(feature.line, "the tree can hold only the root of an imported model, which is " +
                                     quote_name(root));
}

std::filesystem::path UvlImports::path_of(const UvlModel::Import& import,
                                          const UvlPart& importer) const {
  namespace fs = std::filesystem;
  const Messages& messages = importer.model->messages;
  if (!is_in_file_)
    messages.fail_at(import.line, "imports need the model to be read from a file in their folder");
  std::string relative = import.path;
  std::ranges::replace(relative, '.', '/');
  relative += ".uvl";
  std::error_code error;
  const fs::path top = fs::canonical(main().folder, error);
  for (const char* packing : {"", ".gz", ".xz", ".bz2", ".zst"}) {
    fs::path path = fs::canonical(importer.folder / (relative + packing), error);
    if (error || top.empty() || !fs::is_regular_file(path, error)) continue;
    if (std::ranges::mismatch(top, path).in1 == top.end()) return path;
  }
  messages.fail_at(
      import.line,
      fmt::format("the model's folder has no file {}, and no link out of it is followed",
                  quote_name(relative)));
}

std::vector<std::string> UvlImports::warnings() const {
  std::set<std::string> all;
  for (const auto& [prefix, part] : parts_) {
    Messages messages = part.model->messages;
    for (const UvlModel::Import& import : part.model->imports) {
      if (parts_.contains(prefix + import.alias + '.')) continue;
      messages.warn(
          import.line,
          fmt::format("this import is left out, since no feature of the tree begins with {}",
                      quote_name(import.alias + '.')));
    }
    for (std::string& warning : messages.take_warnings()) all.insert(std::move(warning));
  }
  return {all.begin(), all.end()};
}

std::vector<std::string> UvlImports::paths() const {
  std::vector<std::string> all;
  all.reserve(models_.size());
  for (const auto& [path, model] : models_) all.push_back(path);
  return all;
}

}  // namespace quadrat::internal
