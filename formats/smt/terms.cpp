#include "formats/smt/terms.hpp"

#include <fmt/format.h>

#include <boost/container_hash/hash.hpp>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"

namespace quadrat::internal {

std::string fault_of_width() {
  return fmt::format("a bit-vector has from 1 to {} bits", max_word_width);
}

std::string Sort::text() const {
  if (is_foreign()) return "one outside QF_BV";
  const std::string element = is_boolean ? "Bool" : fmt::format("(_ BitVec {})", width);
  return index_width == 0 ? element : fmt::format("(Array (_ BitVec {}) {})", index_width, element);
}

std::size_t Terms::Hash::operator()(const Term& term) const {
  std::size_t hash = boost::hash_value(term.arguments);
  boost::hash_combine(hash, std::uint64_t{term.reference} << 32U | term.sort.width);
  for (const mpz_class& number : term.numbers) {
    const mp_limb_t* const limbs = mpz_limbs_read(number.get_mpz_t());
    boost::hash_combine(hash, boost::hash_range(limbs, limbs + mpz_size(number.get_mpz_t())));
  }
  return hash;
}

TermId Terms::make(Term term) {
  const auto [known, is_new] = ids_.try_emplace(std::move(term), size());
  if (!is_new) return known->second;
  bool has_parameter = known->first.kind == Term::Kind::parameter;
  bool is_expanded = !has_parameter && known->first.kind != Term::Kind::call;
  for (const TermId argument : known->first.arguments) {
    has_parameter |= entries_[argument].has_parameter;
    is_expanded &= entries_[argument].expansion == argument;
  }
  total_size_ += 1 + known->first.arguments.size();
  entries_.push_back({&known->first, has_parameter, is_expanded ? size() : unknown});
  return known->second;
}

// A function calls only earlier ones, and arguments are expanded first. So no function is entered
// again before its body is done, and the body's own entries can hold the results.
TermId Terms::without_calls(TermId root) {
  struct Step {
    TermId id;
    /// The call with its arguments expanded, once its function has been entered.
    TermId call = unknown;
  };
  for (std::vector<Step> pending{{root}}; !pending.empty();) {
    throw_if_cancelled();
    const auto [id, call] = pending.back();
    if (call != unknown) {
      const TermId body = functions[(*this)[id].reference].body;
      entries_[id].expansion = entries_[call].expansion = entries_[body].expansion;
    }
    if (entries_[id].expansion != unknown) {
      pending.pop_back();
      continue;
    }
    for (const TermId argument : (*this)[id].arguments) {
      if (entries_[argument].expansion == unknown) pending.push_back({argument});
    }
    if (pending.back().id != id) continue;

    Term term = (*this)[id];
    for (TermId& argument : term.arguments) argument = entries_[argument].expansion;
    const TermId made = make(std::move(term));
    entries_[id].expansion = entries_[made].expansion;
    if (entries_[id].expansion != unknown) continue;
    enter((*this)[made]);
    pending.back().call = made;
    pending.push_back({functions[(*this)[made].reference].body});
  }
  return entries_[root].expansion;
}

void Terms::enter(const Term& call) {
  constexpr std::size_t least_limit = 1'000'000;
  constexpr std::size_t limit_per_term = 100;
  if (expansion_limit_ == 0) expansion_limit_ = least_limit + limit_per_term * total_size_;
  const auto& [parameters, body, open_terms] = functions[call.reference];
  for (const TermId id : open_terms) {
    entries_[id].expansion = unknown;
    expanded_ += 1 + (*this)[id].arguments.size();
  }
  if (expanded_ > expansion_limit_) {
    throw std::invalid_argument(
        fmt::format("the calls of functions expand beyond the limit of {} terms and arguments, "
                    "plus {} for each in the file",
                    least_limit, limit_per_term));
  }
  for (std::size_t place = 0; place < parameters.size(); ++place) {
    entries_[parameters[place]].expansion = call.arguments[place];
  }
}

}  // namespace quadrat::internal
