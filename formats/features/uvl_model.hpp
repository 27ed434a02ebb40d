#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "formats/bytes/byte_source.hpp"
#include "formats/expressions/expression.hpp"
#include "formats/features/tree_builder.hpp"
#include "formats/messages.hpp"

namespace quadrat::internal {

/// One UVL file as it is written, with no name looked up.
struct UvlModel {
  struct Group {
    GroupSize size;
    std::size_t line;
    /// Their places in `features`.
    std::vector<std::size_t> members = {};
  };
  struct Feature {
    std::string name;
    std::size_t line;
    bool is_abstract = false;
    /// How many instances of its subtree there may be.
    std::optional<GroupSize> cardinality = {};
    /// A value that is not a number is empty.
    std::vector<std::pair<std::string, std::optional<mpq_class>>> attributes = {};
    std::vector<Group> groups = {};
  };
  struct Import {
    /// With a dot between folders.
    std::string path;
    std::string alias;
    std::size_t line;
  };

  Messages messages;
  std::vector<Import> imports = {};
  /// In the file's order, so the first is the root.
  std::vector<Feature> features = {};
  std::vector<Expression> constraints = {};
};

/// Throws FileError.
UvlModel parse_uvl(ByteSource& source);

}  // namespace quadrat::internal
