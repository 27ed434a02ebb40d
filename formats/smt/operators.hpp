#pragma once

#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "core/gates/word_builder.hpp"
#include "formats/smt/signature.hpp"

namespace quadrat::internal {

/// What an operator is applied to. A Bool is one bit.
struct Operands {
  WordBuilder& gates;
  const std::vector<Signals>& all;
  const std::vector<mpz_class>& indices;
  /// Of the result.
  std::size_t width;

  const Signals& operator[](std::size_t place) const { return all[place]; }
};

struct Operator {
  /// How the number of gates grows with the width, or for `pairwise` with the arguments.
  enum class Cost { linear, shift, product, quotient, pairwise };

  /// The bit-blaster handles these itself, as it needs more than their operands' bits. A difference
  /// negates its last argument.
  enum class Role { selection, sum, difference, product };
  using Build = Signals (*)(const Operands&);

  /// With blanks between them.
  std::string_view names;
  Signature signature;
  std::variant<Build, Role> meaning;
  Cost cost = Cost::linear;
};

/// A place in the table of operators.
std::optional<std::uint32_t> find_operator(std::string_view name);
const Operator& operator_at(std::uint32_t place);

}  // namespace quadrat::internal
