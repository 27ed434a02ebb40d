#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>

#include "core/grouped.hpp"
#include "counter/envelope/tables.hpp"
#include "sat/scan/propagator.hpp"

namespace quadrat::internal {
namespace {

constexpr unsigned word_bits = 6;
/// For each of the low bits of an index, the entries of a word that have it set.
constexpr std::array<std::uint64_t, word_bits> entries_with_bit{
    0xAAAA'AAAA'AAAA'AAAA, 0xCCCC'CCCC'CCCC'CCCC, 0xF0F0'F0F0'F0F0'F0F0,
    0xFF00'FF00'FF00'FF00, 0xFFFF'0000'FFFF'0000, 0xFFFF'FFFF'0000'0000};

/// Clears the entries whose bits under `mask` are `values`.
void forbid(Allowed& table, std::size_t mask, std::size_t values) {
  std::uint64_t within_word = ~std::uint64_t{0};
  for (unsigned bit = 0; bit < word_bits; ++bit) {
    if ((mask >> bit & 1U) == 0) continue;
    within_word &= (values >> bit & 1U) != 0 ? entries_with_bit[bit] : ~entries_with_bit[bit];
  }
  const std::size_t others = (table.size() - 1) & ~(mask >> word_bits);
  std::size_t word = 0;
  do {
    table[word | values >> word_bits] &= ~within_word;
    word = (word - others) & others;
  } while (word != 0);
}

/// Clears the entries whose image is clear in `part`. Returns the work.
Work restrict_to(Allowed& table, const Projection& projection, const Allowed& part) {
  const std::size_t low_mask = projection.mask() % 64;
  std::array<std::uint64_t, 64> entries_with_image{};
  for (unsigned entry = 0; entry < 64; ++entry) {
    entries_with_image[select_bits(entry, low_mask)] |= std::uint64_t{1} << entry;
  }
  const std::uint64_t images = ~std::uint64_t{0} >> (64 - (1U << std::popcount(low_mask)));
  Work work = 200 + 2 * table.size();
  projection.for_each_run(word_bits, [&](std::size_t entry, std::size_t image) {
    std::uint64_t& word = table[entry / 64];
    if (word == 0) return;
    for (auto clear = ~part[image / 64] >> image % 64 & images; clear != 0; clear &= clear - 1) {
      word &= ~entries_with_image[std::countr_zero(clear)];
      ++work;
    }
  });
  return work;
}

/// The entries of the other variables for which some value of the last is allowed.
Allowed without_last(const Allowed& table, std::size_t entries) {
  if (table.size() == 1) return {table[0] | table[0] >> entries / 2};
  Allowed rest(table.size() / 2);
  for (std::size_t i = 0; i < rest.size(); ++i) rest[i] = table[i] | table[rest.size() + i];
  return rest;
}

class ClausesByDepth {
 public:
  ClausesByDepth(const Cnf& cnf, const Layout& layout)
      : cnf_(cnf),
        layout_(layout),
        bit_of_(cnf.variable_count),
        ending_at_(cnf.variable_count, [&](auto emit) {
          for (ClauseId id = 0; id < cnf.clauses.size(); ++id) {
            Depth deepest = 0;
            for (const Lit lit : cnf.clauses[id])
              deepest = std::max(deepest, layout.depths[lit.var()]);
            emit(deepest, id);
          }
        }) {}

  /// Applies every clause within the scope. One that is used twice does no harm, and often good.
  Work apply(const Scope& scope, Allowed& table) {
    Work work = 0;
    for (std::size_t bit = 0; bit < scope.size(); ++bit) {
      bit_of_[layout_.variables[scope[bit]]] = std::size_t{1} << bit;
      for (const ClauseId id : ending_at_[scope[bit]]) work += apply(cnf_.clauses[id], table);
    }
    for (const Depth depth : scope) bit_of_[layout_.variables[depth]] = 0;
    return work;
  }

 private:
  Work apply(Clause clause, Allowed& table) const {
    std::size_t mask = 0;
    std::size_t values = 0;
    for (const Lit lit : clause) {
      if (bit_of_[lit.var()] == 0) return 5;
      mask |= bit_of_[lit.var()];
      if (!lit.is_positive()) values |= bit_of_[lit.var()];
    }
    forbid(table, mask, values);
    return 20 + (table.size() >> std::popcount(mask >> word_bits));
  }

  const Cnf& cnf_;
  const Layout& layout_;
  std::vector<std::size_t> bit_of_;
  Grouped<ClauseId> ending_at_;
};

/// Clears the entries that unit propagation refutes, 512 at a time, until it has spent `budget`.
void clear_refuted(Allowed& table, std::span<const Var> variables, Propagator& propagator,
                   Work budget, Meter& meter) {
  const Work start = propagator.work();
  Lanes entries;
  const std::size_t words = std::min(entries.words.size(), table.size());
  for (std::size_t first = 0; first < table.size(); first += words) {
    const Work before = propagator.work();
    if (before - start > budget) return;
    std::copy_n(&table[first], words, entries.words.begin());
    if (!entries.any()) continue;
    propagator.set_active(entries);
    for (std::size_t bit = 0; bit < variables.size(); ++bit) {
      Lanes values;
      for (std::size_t i = 0; i < words; ++i) {
        values.words[i] =
            bit < word_bits ? entries_with_bit[bit] : -((first + i) >> (bit - word_bits) & 1U);
      }
      const Lit lit = Lit::positive(variables[bit]);
      if ((entries & values).any()) propagator.assign(lit, entries & values);
      if ((entries & ~values).any()) propagator.assign(~lit, entries & ~values);
    }
    propagator.propagate();
    std::copy_n(propagator.active().words.begin(), words, &table[first]);
    propagator.undo(Lanes::all());
    meter.charge(propagator.work() - before);
  }
}

}  // namespace

std::vector<Allowed> allowed_entries(const Cnf& cnf, const Layout& layout, VectorWidth width,
                                     Meter& meter) {
  // A few times what tightening spends on an entry.
  constexpr Work propagation_per_entry = 256;
  ClausesByDepth clauses(cnf, layout);
  const Occurrences occurrences(cnf);
  Propagator propagator(cnf, occurrences, width);
  meter.charge(10 * cnf.size() + 40 * Work{cnf.variable_count});

  std::vector<Allowed> tables(layout.mini_buckets.size());
  for (std::size_t id = 0; id < tables.size(); ++id) {
    const Layout::MiniBucket& mini_bucket = layout.mini_buckets[id];
    std::vector<Var> variables;
    for (const Depth depth : mini_bucket.scope) variables.push_back(layout.variables[depth]);
    Allowed& table = tables[id];
    table.assign((mini_bucket.entries() + 63) / 64, ~std::uint64_t{0});
    meter.charge(100 + table.size() + clauses.apply(mini_bucket.scope, table));
    for (const std::uint32_t input : mini_bucket.inputs) {
      const Layout::MiniBucket& sender = layout.mini_buckets[input];
      if (layout.is_drawn(sender)) continue;
      const Projection projection(mini_bucket.scope, sender.context());
      meter.charge(restrict_to(table, projection, std::exchange(tables[input], {})));
    }
    if (!layout.is_drawn(mini_bucket)) {
      table = without_last(table, mini_bucket.entries());
    } else if (!layout.is_tight && mini_bucket.entries() >= Lanes::count) {
      clear_refuted(table, variables, propagator, propagation_per_entry * mini_bucket.entries(),
                    meter);
    }
  }
  return tables;
}

}  // namespace quadrat::internal
