#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <map>
#include <optional>
#include <string_view>

#include "core/weights.hpp"
#include "formats/dimacs/dimacs_context.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {

/// Gathers the weight lines of one file. Each function is given what follows the line's keywords.
class WeightLines {
 public:
  explicit WeightLines(DimacsContext& context) : context_(context) {}

  /// "c p weight LITERAL WEIGHT 0" or "c p complex ...". A complex weight may be two numbers.
  void read_literal(Tokens words);
  /// "w LITERAL WEIGHT", as Cachet, WAPS and the competition of 2020 have it.
  void read_w_line(Tokens words);
  /// PBCount's "* w LITERAL WEIGHT".
  void read_opb_line(Tokens words) { read_w_line(words, Kind::literals_of_opb); }
  /// miniC2D's "c weights POSITIVE NEGATIVE ...". Returns false for prose.
  bool read_list(Tokens words);
  void make_complex() { is_complex_ = true; }

  bool empty() const { return given_.empty(); }
  /// Fills in what the lines leave unsaid.
  Weights complete() const;
  /// Tools that weigh literals in "w" lines disagree on a variable that has none.
  void warn_of_missing_lines(const Formula& formula) const;

 private:
  /// They disagree on what a literal without a line weighs.
  enum class Kind { literals, probabilities, literals_of_2020, literals_of_opb };
  struct Given {
    ComplexFraction weight;
    std::size_t line;
  };
  struct List {
    Var variables;
    std::size_t line;
  };

  void read_w_line(Tokens words, Kind kind);
  mpq_class read_weight(std::string_view word);
  [[noreturn]] void refuse_complex() const;
  void require_kind(Kind kind);
  void give(Lit lit, const ComplexFraction& weight);
  ComplexFraction weight_opposite(Lit lit, const Given& given) const;

  DimacsContext& context_;
  std::optional<Kind> kind_;
  bool is_complex_ = false;
  std::size_t negative_w_line_ = 0;
  std::map<Lit, Given> given_;
  std::optional<List> shortest_list_;
};

}  // namespace quadrat::internal
