#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/names.hpp"

namespace quadrat::internal {

/// The samples of a network, as the values of its variables. An indicator that comes without the
/// others of its variable is shown as a Boolean variable.
class ValueText {
 public:
  enum class Style { line, csv, json };

  /// All of the columns are indicators.
  ValueText(const Formula& formula, const NameIndex& index, std::span<const Var> columns,
            Style style);

  std::string csv_header() const;
  /// Writes what stands between the braces, or on the line.
  void append(std::string& text, std::span<const int> sample) const;

 private:
  /// What a column adds to the text, which may be nothing.
  struct Pieces {
    std::string if_true;
    std::string if_false = {};
  };

  std::string_view separator_;
  std::vector<std::string> headings_;
  std::vector<Pieces> pieces_;
};

}  // namespace quadrat::internal
