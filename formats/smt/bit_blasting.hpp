#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "core/gates/word_builder.hpp"
#include "formats/smt/terms.hpp"

namespace quadrat::internal {

/// Turns terms into gates. It first learns which terms are needed, so that it can refuse what is
/// unsupported or too large before it builds any of it. Its functions throw SmtError.
///
/// A sum that only another sum uses is merged into that, and so is a product into a product. Then
/// equal operands are collected, and the brackets make no difference to the gates.
class BitBlaster {
 public:
  BitBlaster(Terms& terms, WordBuilder& gates) : terms_(terms), gates_(gates) {}

  /// Returns the term's number for `bits_of`. A fault in it is reported on this line.
  TermId need(TermId term, std::size_t line);
  /// The same for a term that will be required. If it gives a constant a value, all gates use that.
  TermId need_assertion(TermId term, std::size_t line);
  void build();

  const Signals& bits_of(TermId needed) const { return entries_[needed].bits; }
  /// Those that are read, by their indices.
  const std::map<mpz_class, Signals>& elements_of(TermId array) { return elements_[array]; }

 private:
  struct Entry {
    /// The first that needs the term, or 0.
    std::size_t line = 0;
    bool is_merged = false;
    Signals bits;
  };

  void inspect(const Term& term);
  Signals build(TermId id);
  Signals sum_or_product(TermId root);
  Signals inputs(std::size_t width);

  Terms& terms_;
  WordBuilder& gates_;
  std::vector<Entry> entries_;
  std::unordered_map<TermId, std::map<mpz_class, Signals>> elements_;
  double estimated_gates_ = 0;
};

}  // namespace quadrat::internal
