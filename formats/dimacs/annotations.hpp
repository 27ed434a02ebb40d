#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/dimacs/dimacs_context.hpp"
#include "formats/dimacs/weight_lines.hpp"
#include "formats/formula_reader.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {

/// The lines of a DIMACS file that say what to count: its type, projection, weights and multiplier.
/// Each is read or refused, since skipping one would change the count in silence. It also
/// gathers the names.
class Annotations {
 public:
  Annotations(DimacsContext& context, Weighting weighting)
      : context_(context), keeps_weights_(weighting == Weighting::keep), weight_lines_(context) {}

  // Each is given what follows the line's first word.
  void read_comment(const Tokens& line);
  void read_w_line(Tokens words);
  void read_opb_weight(Tokens words);
  void read_projection(Tokens words);

  /// Warns if a comment is like a line that is read, but in a spelling that is not.
  void warn_if_nearly_read(std::string_view comment);

  /// Call this once the file has ended.
  void apply_to(Formula& formula) &&;

 private:
  /// The last line to say yes, and the last to say no. Lines are numbered from 1.
  struct Claims {
    std::size_t yes = 0;
    std::size_t no = 0;
  };

  void read_name(Tokens words);
  void read_ind(Tokens words);
  void read_p_comment(Tokens words);
  void read_type(Tokens words);
  void read_variables(Tokens words, std::vector<Var>& variables);
  void read_multiplier(Tokens words);
  void set_multiplier(ComplexFraction multiplier);
  void apply_header();
  void apply_weights(Formula& formula);
  void apply_lone_ind();
  void apply_projection(Formula& formula);

  DimacsContext& context_;
  bool keeps_weights_;
  WeightLines weight_lines_;
  std::map<Var, std::string> names_;
  std::size_t first_w_line_ = 0;
  Claims is_projected_;
  Claims is_weighted_;
  std::optional<std::vector<Var>> projection_;
  /// The line after one that lists variables without a closing 0.
  std::size_t after_open_projection_ = 0;
  /// Some tools write a name before its variable, as in "c rain 1". So the variables of lines such
  /// as "c ind 2" wait here, until it is known how many such names there are.
  std::vector<Var> lone_ind_;
  std::size_t lone_ind_line_ = 0;
  std::int64_t names_first_ = 0;
  std::int64_t highest_named_first_ = 0;
  /// Arjun's "c p optshow": the projection, and other variables that it defines.
  std::vector<Var> defined_;
  std::size_t defined_line_ = 0;
  ComplexFraction multiplier_ = 1;
  bool has_complex_multiplier_ = false;
  std::size_t multiplier_line_ = 0;
};

/// The line "c 12 NAME" that is read back as this name.
std::string name_line(Var var, const std::string& name);

}  // namespace quadrat::internal
