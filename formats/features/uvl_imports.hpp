#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "formats/features/uvl_model.hpp"

namespace quadrat::internal {

/// The main model, or one use of an imported one.
struct UvlPart {
  const UvlModel* model;
  std::filesystem::path folder;
  /// Of its features' names, as in "engine.".
  std::string prefix = {};
  const UvlPart* importer = nullptr;
};

/// Reads the models that a model's tree imports, when they are first needed. They must be plain
/// files in its folder or below, even once links are followed. Its functions throw FileError.
class UvlImports {
 public:
  /// The path is empty if the model is not in a file.
  UvlImports(const UvlModel& main, const std::string& path);

  const UvlPart& main() const { return parts_.at(""); }
  /// The part whose root a feature such as engine.Root is, or null.
  const UvlPart* part_rooted_at(const UvlModel::Feature& feature, const UvlPart& importer);
  /// By their prefixes.
  const std::map<std::string, UvlPart>& parts() const { return parts_; }
  std::vector<std::string> paths() const;
  /// Of the imports that no tree has used.
  std::vector<std::string> warnings() const;

 private:
  std::filesystem::path path_of(const UvlModel::Import& import, const UvlPart& importer) const;

  bool is_in_file_;
  std::map<std::filesystem::path, UvlModel> models_;
  std::map<std::string, UvlPart> parts_;
};

}  // namespace quadrat::internal
