#include "formats/uai/evidence_reader.hpp"

#include <fmt/format.h>

#include <map>
#include <span>
#include <utility>

#include "core/cancellation.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/networks/network_text.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

struct EvidenceNumber {
  std::uint64_t value;
  std::string_view word;
};

std::vector<EvidenceNumber> read_evidence_numbers(NetworkText& text) {
  constexpr std::string_view expected = "a number of the evidence, as in 'N VARIABLE VALUE ...'";
  std::vector<EvidenceNumber> numbers;
  while (!text.next().empty() || numbers.empty()) {
    throw_if_cancelled();
    if (!is_digits(text.last())) text.fail_expecting(expected);
    numbers.push_back({static_cast<std::uint64_t>(*parse_integer(text.last())), text.last()});
  }
  return numbers;
}

/// Older files begin with their number of samples. With one sample they have an even number of
/// words, which no newer file has.
std::span<const EvidenceNumber> pairs_of(std::span<const EvidenceNumber> numbers,
                                         const NetworkText& text) {
  const bool is_older = numbers.size() % 2 == 0 && numbers[0].value == 1;
  const EvidenceNumber& count = numbers[is_older ? 1 : 0];
  const std::span pairs = numbers.subspan(is_older ? 2 : 1);
  if (pairs.size() == 2 * count.value) return pairs;
  const bool may_have_samples = !is_older && count.value > 1 && !pairs.empty() &&
                                text.line_of(count.word) < text.line_of(pairs[0].word);
  text.fail_at(
      count.word,
      fmt::format("{} observations need {} numbers, but {} follow{}", count.value, 2 * count.value,
                  pairs.size(), may_have_samples ? "; if this counts samples, it must be 1" : ""));
}

}  // namespace

std::vector<Lit> read_evidence(std::unique_ptr<ByteSource> source, const Formula& formula) {
  const auto& variables = formula.discrete_variables;
  NetworkText text(*decoded(std::move(source)), NetworkText::Syntax::uai);
  const std::vector<EvidenceNumber> numbers = read_evidence_numbers(text);
  std::map<std::uint64_t, EvidenceNumber> observed;
  std::vector<Lit> indicators;
  for (std::span pairs = pairs_of(numbers, text); !pairs.empty(); pairs = pairs.subspan(2)) {
    const auto& [place, word] = pairs[0];
    const EvidenceNumber& value = pairs[1];
    if (place >= variables.size()) {
      text.fail_at(word, fmt::format("{} is not among the {} discrete variables, which begin at 0",
                                     quote(word), variables.size()));
    }
    const DiscreteVariable& variable = variables[place];
    if (value.value >= variable.size()) {
      text.fail_at(value.word,
                   fmt::format("the variable {} has the values 0 to {}, but not {}",
                               quote_name(variable.name), variable.size() - 1, quote(value.word)));
    }
    const auto [first, is_new] = observed.try_emplace(place, value);
    if (first->second.value != value.value) {
      text.fail_at(word, fmt::format("the variable {} has been given another value, on line {}",
                                     quote_name(variable.name), text.line_of(first->second.word)));
    }
    if (is_new) indicators.push_back(Lit::positive(variable.first + static_cast<Var>(value.value)));
  }
  return indicators;
}

}  // namespace quadrat::internal
