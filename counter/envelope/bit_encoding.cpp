#include "counter/envelope/bit_encoding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "core/product.hpp"
#include "quadrat/errors.hpp"

namespace quadrat::internal {

BitEncoding::BitEncoding(FactorGraph graph) : graph_(std::move(graph)) {
  Bits is_drawn(graph_.variables.size());
  for (const FactorGraph::Factor& factor : graph_.factors) {
    for (const Var var : factor.scope) is_drawn.set(var);
  }
  for (Var var = 0; var < is_drawn.size(); ++var) {
    first_bits_.push_back(first_bits_.back() +
                          (is_drawn[var] ? std::bit_width(graph_.size_of(var) - 1) : 0));
  }
}

std::optional<EnvelopeProblem> BitEncoding::problem() const {
  // So large a count is as good as a whole number.
  constexpr std::int64_t bits_for_rounding = 32;
  if (graph_.is_refuted) return std::nullopt;
  const Var bit_count = first_bits_.back();
  EnvelopeProblem problem{{bit_count, {}},
                          std::vector(bit_count, EnvelopeProblem::Kind::support),
                          std::vector<std::optional<WholeWeight>>(bit_count)};
  Product<mpq_class> constant;
  std::int64_t exponents = 0;
  Bits is_seen(graph_.variables.size());
  for (const FactorGraph::Factor& factor : graph_.factors) {
    const TableEntries& source = graph_.source_of(factor);
    std::optional<std::int64_t> least_width;
    for (const std::uint32_t place : factor.places) {
      if (source.is_zero(place)) continue;
      const std::int64_t width = source.magnitude(place).bit_width();
      least_width = std::min(width, least_width.value_or(width));
    }
    if (!least_width) return std::nullopt;
    if (factor.scope.empty()) {
      constant.multiply_by(source.exact(factor.places.front()));
      continue;
    }
    // Every entry becomes 1 or more, and each component has a table that is first for a variable.
    const bool is_first = !is_seen.test_set(factor.scope.front());
    BitTable table{{},
                   {},
                   graph_.sources[factor.source],
                   factor.places,
                   2 - *least_width + (is_first ? bits_for_rounding : 0)};
    for (const Var var : factor.scope) {
      is_seen.set(var);
      table.sizes.push_back(graph_.size_of(var));
      for (Var bit = first_bits_[var]; bit < first_bits_[var + 1]; ++bit) table.bits.push_back(bit);
    }
    if (table.bits.size() > widest_table) {
      throw Unsupported(fmt::format(
          "the envelope cannot take a table whose variables have over {} bits", widest_table));
    }
    if (factor.child == factor.scope.back())
      table.child_bits = std::bit_width(table.sizes.back() - 1);
    exponents += table.exponent;
    problem.tables.push_back(std::move(table));
  }
  problem.unit = constant.value() * WideFloat(1).scaled(-exponents).to_fraction();
  return problem;
}

Model BitEncoding::decode(const Model& bits, RandomStream& random) const {
  std::vector<std::uint32_t> values(graph_.variables.size());
  for (Var var = 0; var < values.size(); ++var) {
    for (Var bit = first_bits_[var + 1]; bit-- > first_bits_[var];)
      values[var] = 2 * values[var] + (bits[bit] ? 1 : 0);
  }
  return graph_.complete(values, random);
}

}  // namespace quadrat::internal
