#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "command_line.hpp"
#include "formats/words.hpp"

namespace quadrat::internal {

/// Solutions in the form that the command line asks for, piece by piece. Programs are written
/// against it: add to it, but do not change it.
class SampleText {
 public:
  SampleText(const Arguments& arguments, const Formula& formula);

  /// The first comes with what opens the text.
  void append(std::string& text, std::span<const int> sample);
  /// What is left to write, with these further members if it is JSON.
  std::string ending(std::string_view json_members) const;
  /// The same for a run that is stopped after a sample.
  std::string_view ending_if_stopped() const;

 private:
  enum class Form { numbers, names, csv, json, smt };

  Form form_ = Form::numbers;
  std::string opening_;
  /// For each place in a sample.
  std::vector<std::string> words_;
  /// With these, it shows words in place of literals.
  std::optional<std::vector<Field>> fields_;
  bool is_first_ = true;
};

}  // namespace quadrat::internal
