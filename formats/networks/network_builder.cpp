#include "formats/networks/network_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/cancellation.hpp"
#include "formats/printable.hpp"
#include "formats/rational_text.hpp"

namespace quadrat::internal {
namespace {

/// Gives a refusal its line.
auto on_line_of(std::string_view where, const NetworkText& text, auto step) {
  throw_if_cancelled();
  try {
    return step();
  } catch (const std::invalid_argument& fault) {
    text.fail_at(where, fault.what());
  }
}

}  // namespace

NetworkBuilder::NetworkBuilder(const NetworkText& text, Weighting weighting,
                               std::string_view advice)
    : text_(text), advice_(advice) {
  if (weighting == Weighting::keep) file_.formula.weights.emplace();
}

void NetworkBuilder::add_variable(std::string_view where, std::string name,
                                  std::vector<std::string> values) {
  on_line_of(where, text_,
             [&] { tables_.add_variable(file_.formula, std::move(name), std::move(values)); });
  sources_.push_back({where});
}

void NetworkBuilder::add_numbered_variable(std::string_view where, std::uint64_t size) {
  on_line_of(where, text_, [&] { tables_.require_room_for_values(size); });
  std::vector<std::string> values(size);
  for (std::size_t value = 0; value < size; ++value) values[value] = std::to_string(value);
  add_variable(where, std::to_string(sources_.size()), std::move(values));
}

std::size_t NetworkBuilder::checked_size(std::string_view where, const Scope& scope) const {
  return on_line_of(where, text_, [&] { return tables_.checked_size(formula(), scope); });
}

double NetworkBuilder::read_entry(std::string_view word, TableEntries& entries, std::size_t index) {
  if (index % 4096 == 0) throw_if_cancelled();
  const std::optional<double> number = parse_short_decimal(word);
  if (!number || *number < 0) return read_fraction(word, entries, index);
  if (*number != 0) entries.set(index, *number);
  return *number;
}

double NetworkBuilder::read_fraction(std::string_view word, TableEntries& entries,
                                     std::size_t index) {
  // An exponent or a default row lets a few bytes of text stand for many of these.
  constexpr std::size_t max_fraction_bytes = std::size_t{1} << 30U;
  constexpr std::size_t bytes_beside_digits = 128;
  const std::optional<mpq_class> number = parse_rational(word);
  if (!number) {
    text_.fail_at(word, fmt::format("expected an entry such as 0.25, with an exponent of at most "
                                    "{}, but found {}",
                                    max_decimal_exponent, quote(word)));
  }
  if (*number < 0) text_.fail_at(word, fmt::format("the entry {} is negative", quote(word)));
  const std::size_t limbs = mpz_size(number->get_num_mpz_t()) + mpz_size(number->get_den_mpz_t());
  fraction_bytes_ += bytes_beside_digits + limbs * sizeof(mp_limb_t);
  if (fraction_bytes_ > max_fraction_bytes) {
    text_.fail_at(word, "the entries that are no short decimals are above the limit of 1 GiB");
  }
  entries.set(index, *number);
  return *number < 1e300 ? number->get_d() : HUGE_VAL;
}

void NetworkBuilder::check_row(std::string_view where, const Scope& scope, std::size_t row,
                               double sum) {
  constexpr double silent_tolerance = 1e-4 + 1e-9;
  const double error = std::abs(sum - 1);
  if (error <= silent_tolerance || !formula().weights) return;
  if (error <= row_sum_tolerance && std::exchange(has_warned_of_row_, true)) return;
  const std::string fault = fmt::format("{} sums to {:.6g}", row_text(formula(), scope, row), sum);
  if (error > row_sum_tolerance) text_.fail_at(where, fmt::format("{}, not 1{}", fault, advice_));
  warn(where, fault + "; it and any others like it are scaled to sum to 1");
}

void NetworkBuilder::add_table(std::string_view where, Scope scope, TableEntries entries) {
  file_.formula.state({text_.line_of(where)}, [&] {
    tables_.add_table(file_.formula, std::move(scope),
                      formula().weights ? std::move(entries) : entries.unweighted());
  });
}

void NetworkBuilder::add_conditional_table(std::string_view where, Scope scope,
                                           TableEntries entries) {
  const DiscreteVariable& child = variable(scope.back());
  Source& source = sources_[scope.back()];
  if (has_conditional_table(scope.back())) {
    text_.fail_at(where, fmt::format("the variable {} has a table already, on line {}{}",
                                     quote_name(child.name), text_.line_of(source.table), advice_));
  }
  source.table = where;
  source.table_place = formula().tables.size();
  if (formula().weights) entries.normalise_rows(child.size());
  add_table(where, std::move(scope), std::move(entries));
}

void NetworkBuilder::require_bayesian_network(const std::vector<bool>& excused) const {
  for (std::uint32_t place = 0; place < sources_.size(); ++place) {
    if (has_conditional_table(place) || (!excused.empty() && excused[place])) continue;
    text_.fail_at(sources_[place].declaration,
                  fmt::format("the variable {} has no table of its own{}",
                              quote_name(variable(place).name), advice_));
  }
  refuse_cycles();
}

std::span<const std::uint32_t> NetworkBuilder::parents_of(std::uint32_t place) const {
  if (!has_conditional_table(place)) return {};
  const Scope& scope = formula().tables[sources_[place].table_place].scope;
  return {scope.data(), scope.size() - 1};
}

// A depth-first search from children to parents, on an explicit stack.
void NetworkBuilder::refuse_cycles() const {
  std::vector<std::size_t> parents_seen(sources_.size());
  std::vector<bool> is_on_path(sources_.size());
  for (std::uint32_t start = 0; start < sources_.size(); ++start) {
    for (Scope path{start}; !path.empty();) {
      const std::uint32_t child = path.back();
      const std::span parents = parents_of(child);
      is_on_path[child] = parents_seen[child] < parents.size();
      if (!is_on_path[child]) {
        path.pop_back();
        continue;
      }
      const std::uint32_t parent = parents[parents_seen[child]++];
      if (is_on_path[parent]) fail_at_cycle({std::ranges::find(path, parent), path.end()});
      path.push_back(parent);
    }
  }
}

/// Each variable of `cycle` is a child of the next.
void NetworkBuilder::fail_at_cycle(const Scope& cycle) const {
  constexpr std::size_t most_shown = 10;
  std::string arrows = quote_name(variable(cycle.front()).name);
  for (std::size_t shown = 0; shown < std::min(cycle.size(), most_shown); ++shown)
    arrows += " -> " + quote_name(variable(cycle.rbegin()[shown]).name);
  text_.fail_at(sources_[cycle.back()].table,
                fmt::format("the network has a cycle: {}{}{}", arrows,
                            cycle.size() > most_shown ? " -> ..." : "", advice_));
}

void NetworkBuilder::warn(std::string_view where, std::string_view text) {
  file_.warnings.push_back(text_.warning_at(where, text));
}

}  // namespace quadrat::internal
