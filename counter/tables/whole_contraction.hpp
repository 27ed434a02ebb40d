#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "counter/tables/tensor_store.hpp"

namespace quadrat::internal {

/// A graph's entries, with each source scaled to whole numbers.
struct WholeEntries {
  explicit WholeEntries(const FactorGraph& graph);

  /// It is empty for a source that no factor has.
  std::vector<std::vector<mpz_class>> of_source;
  /// The count is this many times that of the whole numbers.
  mpq_class unit;
};

/// Adds up some slices of a plan for the total, in the whole entries. The sum is exact, or with a
/// modulus above 0 exact modulo that. The modulus must suit ModularArithmetic.
class WholeContraction {
 public:
  /// The graph and the plan must outlive it.
  WholeContraction(const FactorGraph& graph, const ContractionPlan& plan, Processors processors)
      : graph_(graph), plan_(plan), processors_(processors), entries_(graph) {}

  mpz_class run(std::uint64_t first_slice, std::uint64_t end, std::uint32_t modulus);

 private:
  const FactorGraph& graph_;
  const ContractionPlan& plan_;
  Processors processors_;
  WholeEntries entries_;
  /// It serves all moduli.
  std::optional<TensorStore<std::uint32_t>> residues_;
};

/// The one number from `least` on that has the given residues, if it is below `least` plus the
/// product of the moduli.
class ChineseRemainder {
 public:
  explicit ChineseRemainder(mpz_class least) : number_(std::move(least)) {}

  /// Primes for ModularArithmetic whose product is above `width`.
  static std::vector<std::uint32_t> moduli_for(const mpz_class& width);
  static std::size_t moduli_needed(const mpz_class& width);

  void add(const mpz_class& residue, std::uint32_t modulus);
  const mpz_class& number() const { return number_; }

 private:
  mpz_class number_;
  mpz_class product_ = 1;
};

}  // namespace quadrat::internal
