#include "formats/smt/bit_blasting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <functional>
#include <stdexcept>

#include "core/as_long.hpp"
#include "core/cancellation.hpp"
#include "formats/smt/operators.hpp"

namespace quadrat::internal {
namespace {

constexpr double max_gates = 20'000'000;

double gates_per_bit(const Term& term, Var width) {
  if (term.kind != Term::Kind::operation) return 1;
  switch (operator_at(term.reference).cost) {
    case Operator::Cost::shift:
      return std::bit_width(width);
    case Operator::Cost::product:
      return 3.0 * width;
    case Operator::Cost::quotient:
      return 8.0 * width;
    case Operator::Cost::pairwise:
      return static_cast<double>(term.arguments.size());
    default:
      return 1;
  }
}

using Role = Operator::Role;

std::optional<Role> role_of(const Term& term) {
  if (term.kind != Term::Kind::operation) return {};
  const Role* const role = std::get_if<Role>(&operator_at(term.reference).meaning);
  return role != nullptr ? std::optional(*role) : std::nullopt;
}

bool can_merge(const Term& part, const Term& whole) {
  const auto is_sum = [](const Term& term) {
    return role_of(term) == Role::sum || role_of(term) == Role::difference;
  };
  return is_sum(part) ? is_sum(whole)
                      : role_of(part) == Role::product && role_of(whole) == Role::product;
}

}  // namespace

TermId BitBlaster::need(TermId term, std::size_t line) try {
  term = terms_.without_calls(term);
  entries_.resize(terms_.size());
  for (std::vector pending{std::pair(term, false)}; !pending.empty();) {
    const auto [id, may_merge] = pending.back();
    pending.pop_back();
    entries_[id].is_merged = may_merge && entries_[id].line == 0;
    if (entries_[id].line != 0) continue;
    entries_[id].line = line;
    inspect(terms_[id]);
    for (const TermId argument : terms_[id].arguments) {
      pending.emplace_back(argument, can_merge(terms_[argument], terms_[id]));
    }
  }
  return term;
} catch (const std::invalid_argument& fault) {
  throw SmtError{line, fault.what()};
}

TermId BitBlaster::need_assertion(TermId term, std::size_t line) {
  term = need(term, line);
  if (terms_[term].kind != Term::Kind::operation || terms_[term].reference != find_operator("="))
    return term;
  TermId constant = terms_[term].arguments[0];
  TermId value = terms_[term].arguments[1];
  if (terms_[constant].kind == Term::Kind::value) std::swap(constant, value);
  if (terms_[constant].kind == Term::Kind::constant && terms_[value].kind == Term::Kind::value) {
    entries_[constant].bits = build(value);
  }
  return term;
}

void BitBlaster::inspect(const Term& term) {
  if (term.kind == Term::Kind::unsupported) throw SmtError(terms_.reasons[term.reference]);
  Var width = term.sort.width;
  for (const TermId argument : term.arguments) {
    width = std::max(width, terms_[argument].sort.width);
    if (terms_[argument].sort.index_width > 0 && role_of(term) != Role::selection) {
      throw std::invalid_argument("an array can only be read, by 'select' at a constant index");
    }
  }
  estimated_gates_ +=
      static_cast<double>(term.arguments.size() + 1) * width * gates_per_bit(term, width) / 3;
  if (estimated_gates_ > max_gates) {
    throw std::invalid_argument(
        fmt::format("the formula is above the limit of about {:.0f} gates", max_gates));
  }
}

void BitBlaster::build() {
  for (TermId id = 0; id < entries_.size(); ++id) {
    throw_if_cancelled();
    auto& [line, is_merged, bits] = entries_[id];
    try {
      if (line != 0 && !is_merged && bits.empty()) bits = build(id);
    } catch (const std::invalid_argument& fault) {
      throw SmtError{line, fault.what()};
    }
  }
}

Signals BitBlaster::build(TermId id) {
  const Term& term = terms_[id];
  if (term.kind == Term::Kind::value) return constant_bits(term.numbers[0], term.sort.width);
  if (term.kind == Term::Kind::constant)
    return inputs(term.sort.index_width > 0 ? 0 : term.sort.width);
  if (!role_of(term)) {
    std::vector<Signals> operands(term.arguments.size());
    std::ranges::transform(term.arguments, operands.begin(),
                           std::bind_front(&BitBlaster::bits_of, this));
    const Operator::Build circuit = std::get<Operator::Build>(operator_at(term.reference).meaning);
    return circuit({gates_, operands, term.numbers, term.sort.width});
  }
  if (role_of(term) != Role::selection) return sum_or_product(id);
  const std::optional<mpz_class> index = constant_value(bits_of(term.arguments[1]));
  if (!index) throw std::invalid_argument("'select' is supported only at a constant index");
  Signals& element = elements_[term.arguments[0]][*index];
  if (element.empty()) element = inputs(term.sort.width);
  return element;
}

Signals BitBlaster::sum_or_product(TermId root) {
  // How often each operand occurs. Numbers come first, so that they fold into one.
  std::map<std::pair<bool, TermId>, std::int64_t> counts;
  for (std::vector pending{std::pair(root, 1)}; !pending.empty();) {
    const auto [id, sign] = pending.back();
    pending.pop_back();
    if (id != root && !entries_[id].is_merged) {
      counts[{!constant_value(bits_of(id)), id}] += sign;
      continue;
    }
    for (const TermId argument : terms_[id].arguments) pending.emplace_back(argument, sign);
    if (role_of(terms_[id]) == Role::difference) pending.back().second = -sign;
  }
  const Var width = terms_[root].sort.width;
  const bool is_product = role_of(terms_[root]) == Role::product;
  Signals result = constant_bits(is_product ? 1 : 0, width);
  std::vector<std::pair<std::pair<bool, TermId>, std::int64_t>> operands(counts.begin(),
                                                                         counts.end());
  // Subtracting comes last, since a difference from 0 takes gates of its own.
  std::ranges::stable_partition(operands, [](const auto& operand) { return operand.second > 0; });
  for (auto [operand, count] : operands) {
    const Signals& bits = bits_of(operand.second);
    if (is_product) {
      for (; count > 0; --count) result = gates_.multiply(result, bits);
    } else {
      const Signals multiple =
          std::abs(count) == 1
              ? bits
              : gates_.multiply(bits, constant_bits(as_long(std::abs(count)), width));
      result = count > 0 ? gates_.add(result, multiple) : gates_.subtract(result, multiple);
    }
  }
  return result;
}

Signals BitBlaster::inputs(std::size_t width) {
  Signals bits(width);
  for (Signal& bit : bits) bit = gates_.input();
  return bits;
}

}  // namespace quadrat::internal
